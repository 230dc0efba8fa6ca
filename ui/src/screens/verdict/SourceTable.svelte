<script lang="ts">
  import { Capped, Evidence, Hash, Section } from '$components';
  import type { Source } from '$lib/bindings';
  import { countOf, grouped } from '$lib/format';

  let { sources }: { sources: Source[] } = $props();
</script>

<Section title={sources.length === 1 ? 'The file' : countOf(sources.length, 'file')} flush>
  <div>
    <Capped items={sources} first={6}>
      {#snippet children(shown)}
        <table class="data">
          <thead>
            <tr><th>Name</th><th>Read as</th><th class="number">Rows</th><th>SHA-256</th></tr>
          </thead>
          <tbody>
            {#each shown as source (source.index)}
              <tr>
                <td><Evidence text={source.name} /></td>
                <td>
                  <Evidence text={source.format} /> <span class="muted">· {source.layout}</span>
                </td>
                <td class="number">{grouped(source.rows)}</td>
                <td><Hash value={source.sha256} /></td>
              </tr>
            {/each}
          </tbody>
        </table>
      {/snippet}
    </Capped>
  </div>
</Section>

<style>
  div {
    --capped-margin: 0 var(--space-4) var(--space-3);
  }
</style>
