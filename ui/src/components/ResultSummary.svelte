<!-- @component How many records a list holds, and how far they can be trusted. -->
<script lang="ts">
  import type { Summary } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import IntegritySummary from './IntegritySummary.svelte';

  let { summary }: { summary: Summary } = $props();
</script>

<div class="row wrap" role="status">
  <strong>{countOf(summary.total, 'record')}</strong>
  <IntegritySummary counts={summary} />
  <!-- Rows that all hold can still come from a chain with a gap, which no badge would show. -->
  <span class="small toned" data-tone={summary.verdict === 'broken' ? 'bad' : 'neutral'}>
    {summary.caveats}
  </span>
</div>

<style>
  div {
    row-gap: 2px;
  }
</style>
