<script lang="ts">
  import { Button } from '$components';
  import { call } from '$lib/api';
  import type { Assessment, Finding } from '$lib/bindings';
  import { go } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { shown } from './draft.svelte';

  let { bundle, finding }: { bundle: Assessment; finding: Finding } = $props();

  const LABELS: Partial<Record<Finding['code'], string>> = {
    recipe_inferred: 'Review the recipe',
    unreproducible: 'Look for the recipe',
    no_chain: 'Check the columns',
  };

  const label = $derived(LABELS[finding.code]);
  const logs = query(() => (label ? call('mapped_logs') : []));
  const log = $derived(
    logs.value?.find(({ format }) => bundle.sources.some((source) => source.format === format)),
  );

  function open(format: string) {
    shown.format = format;
    shown.tab = finding.code === 'no_chain' ? 'columns' : 'recipe';
    go('mapping');
  }
</script>

{#if label && log}
  <Button small onclick={() => open(log.format)}>{label}</Button>
{/if}
