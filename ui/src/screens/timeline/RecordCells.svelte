<script lang="ts">
  import { Evidence, IntegrityBadge } from '$components';
  import type { Column, Row } from '$lib/bindings';
  import { slot } from '$lib/features';
  import { formatStamp } from '$lib/format';

  let { row }: { row: Row } = $props();
</script>

{#snippet value(column: Column, text: string | null)}
  <Evidence {text} limit={200} unprotected={row.unprotected.includes(column)} />
{/snippet}

<span role="gridcell" class="row"><IntegrityBadge integrity={row.integrity} compact /></span>
<span role="gridcell" class="mono truncate muted">
  {@render value('time', row.time && formatStamp(row.time))}
</span>
<span role="gridcell" class="truncate">{@render value('actor', row.actor)}</span>
<span role="gridcell" class="truncate">{@render value('action', row.action)}</span>
<span role="gridcell" class="medium truncate">
  {#if row.resource_type}<span class="muted">
      {@render value('resource_type', row.resource_type)}
    </span>{/if}
  {#if row.resource || !row.resource_type}{@render value('resource', row.resource)}{/if}
</span>
<span role="gridcell" class="medium truncate">{@render value('outcome', row.outcome)}</span>
<span role="gridcell" class="wide truncate muted">{@render value('id', row.id)}</span>
<span role="gridcell" class="wide truncate muted">
  <Evidence text={row.source_name} limit={200} />
</span>
<span role="gridcell" class="row">
  {#each slot('rowMarks') as Mark (Mark)}<Mark {row} />{/each}
</span>
