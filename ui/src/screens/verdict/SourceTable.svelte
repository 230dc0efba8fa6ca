<script lang="ts">
  import { Evidence, Hash, Section, Table } from '$components';
  import type { Source } from '$lib/bindings';
  import { countOf, grouped } from '$lib/format';

  let { sources }: { sources: Source[] } = $props();
</script>

<Section title={sources.length === 1 ? 'The file' : countOf(sources.length, 'file')} flush>
  <Table items={sources} first={6}>
    {#snippet head()}
      <th>Name</th><th>Read as</th><th class="number">Rows</th><th>SHA-256</th>
    {/snippet}
    {#snippet row(source)}
      <tr>
        <td><Evidence text={source.name} /></td>
        <td>
          <Evidence text={source.format} /> <span class="muted">· {source.layout}</span>
        </td>
        <td class="number">{grouped(source.rows)}</td>
        <td><Hash value={source.sha256} /></td>
      </tr>
    {/snippet}
  </Table>
</Section>
