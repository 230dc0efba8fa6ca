<script lang="ts">
  import { Badge, Evidence, Hash, Section, Table } from '$components';
  import type { RememberedHead } from '$lib/bindings';
  import { formatDate, grouped } from '$lib/format';
  import { integrityLooks } from '$lib/looks';

  let { heads }: { heads: RememberedHead[] } = $props();
</script>

<Section
  title="Remembered heads"
  description="Where each chain ended when it was last seen unbroken. A later export that rewrites it shows as broken."
  flush
>
  <Table items={heads} first={5}>
    {#snippet head()}
      <th>Chain</th><th>Last hash</th><th class="number">Records</th><th>Seen</th>
    {/snippet}
    {#snippet row({ chain, head, records, seen_at, is_broken_since })}
      <tr>
        <td>
          <Evidence text={chain} limit={80} />
          {#if is_broken_since}<Badge {...integrityLooks.broken} label="Broken since then" />{/if}
        </td>
        <td><Hash value={head} /></td>
        <td class="number">{grouped(records)}</td>
        <td>{formatDate(seen_at)}</td>
      </tr>
    {/snippet}
  </Table>
</Section>
