<script lang="ts">
  import { Checkbox } from '$components';
  import { call } from '$lib/api';
  import { query } from '$lib/query.svelte';

  let { checked = $bindable() }: { checked: boolean } = $props();

  const hasArchived = query(() => call('has_archived'));
</script>

{#if hasArchived.value}
  <Checkbox bind:checked>
    Include archived evidence
    <p class="muted small">
      It is fetched and checked, and stays archived. The preview leaves it out.
    </p>
  </Checkbox>
{/if}
