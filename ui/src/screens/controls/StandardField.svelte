<script lang="ts">
  import { SelectField } from '$components';
  import { call } from '$lib/api';
  import { query } from '$lib/query.svelte';

  let { value = $bindable() }: { value: string } = $props();

  const standards = query(() => call('standards'));
  const options = $derived(
    standards.value?.map(({ id, title, is_built_in }) => ({
      value: id,
      label: is_built_in ? title : `${title} (${id})`,
    })) ?? [{ value, label: '' }],
  );
</script>

<SelectField label="Standard" {options} bind:value />
