<script lang="ts" module>
  import type { ArtefactSearch } from '$lib/bindings';
  import { Remembered } from '$lib/remembered.svelte';

  const searches = new Remembered<ArtefactSearch[]>();
</script>

<script lang="ts">
  import FileSearch from '@lucide/svelte/icons/file-search';
  import { Badge, Button, Capped, EmptyState, Evidence, Section } from '$components';
  import { call } from '$lib/api';
  import { onDrop } from '$lib/drop.svelte';
  import { countOf, grouped } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { toneIcons } from '$lib/looks';
  import { visible } from '$lib/text';
  import RecordLink from './RecordLink.svelte';

  async function find(paths: string[]) {
    searches.value = await job('Searching for the digests', 'find_artefacts', paths);
  }

  const choose = async () => find(await call('choose_artefacts'));

  onDrop({ prompt: 'Drop files to find the records that hold their digests', accept: find });
</script>

{#if searches.value}
  <div class="row">
    <p class="grow" role="status">
      Found {grouped(searches.value.filter(({ records }) => records).length)} of {countOf(
        searches.value.length,
        'file',
      )}.
    </p>
    <Button onclick={choose}>Other files…</Button>
  </div>
  <Capped items={searches.value} first={20}>
    {#snippet children(shown)}
      {#each shown as { name, sha256, records, matches }, index (index)}
        {@const tone = records ? 'info' : 'warn'}
        <Section title={visible(name)} description="SHA-256 {sha256}" flush={records > 0}>
          {#snippet actions()}<Badge
              label={records ? `In ${countOf(records, 'record')}` : 'Not found'}
              {tone}
              icon={toneIcons[tone]}
            />{/snippet}
          {#if records}
            <table class="data">
              <thead><tr><th>Record</th><th>Field</th></tr></thead>
              <tbody>
                {#each matches as match, at (at)}
                  <tr>
                    <td><RecordLink row={match.row} /></td>
                    <td>
                      <p class="mono">
                        <Evidence
                          text={match.field}
                          unprotected={!match.is_protected}
                          limit={200}
                        />
                      </p>
                      <p class="muted small">
                        The {match.how}.{match.is_protected ? '' : ' No hash covers this field.'}
                      </p>
                    </td>
                  </tr>
                {/each}
              </tbody>
            </table>
          {:else}
            <p class="muted">
              No record holds a digest of this file. One changed byte is enough for that, so ask the
              sender exactly what was hashed.
            </p>
          {/if}
        </Section>
      {/each}
    {/snippet}
  </Capped>
{:else}
  <EmptyState icon={FileSearch} title="Find a file in the evidence">
    Drop a prompt, an output or any other file to find the records that hold its digest, in
    inputs_hash, outputs_hash or any other field. The file is not added to the case.
    {#snippet actions()}<Button variant="primary" onclick={choose}>Choose files…</Button>{/snippet}
  </EmptyState>
{/if}

<style>
  td {
    width: 50%;
    max-width: 0;
  }
</style>
