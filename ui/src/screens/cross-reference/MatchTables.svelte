<script lang="ts">
  import { untrack } from 'svelte';
  import { Evidence, Loaded, Stepper, Tabs } from '$components';
  import { call } from '$lib/api';
  import type { MatchCounts, MatchState } from '$lib/bindings';
  import { grouped, sentenceCase } from '$lib/format';
  import { query } from '$lib/query.svelte';
  import RecordLink from './RecordLink.svelte';

  const PAGE = 50;
  const MOST_FIELDS = 12;
  const MEANINGS: Record<MatchState, string> = {
    missing:
      'In the independent log, but not in the evidence. Ask the sender why these were not recorded.',
    extra:
      'In the evidence, but not in the independent log. Check that the log covers the same period and kinds of event.',
    unusable:
      'Entries of the log that lack the key or a readable time, so they could not be matched.',
    matched: 'In both.',
  };

  let { counts }: { counts: MatchCounts } = $props();

  const states = $derived(
    (Object.keys(MEANINGS) as MatchState[]).filter(
      (state) => state !== 'unusable' || counts.unusable,
    ),
  );

  let tab = $state(untrack(() => states.find((state) => counts[state]) ?? 'matched'));
  let offset = $state(0);

  const lines = query(() => call('cross_reference_lines', tab, offset, PAGE));
</script>

<Tabs
  label="Results"
  bind:value={() => tab, (value) => ([tab, offset] = [value, 0])}
  tabs={states.map((value) => ({ value, label: sentenceCase(value), count: counts[value] }))}
>
  <p class="muted">{counts[tab] ? MEANINGS[tab] : `Nothing is ${tab}.`}</p>
  <Loaded query={lines}>
    {#snippet children(shown)}
      {#if shown[0]}
        {@const [hasEntry, hasRecord] = [shown[0].log_line !== null, shown.some(({ row }) => row)]}
        <div class="card">
          <table class="data">
            <thead>
              <tr>
                {#if hasEntry}<th class="number">Line</th><th>Entry in the log</th>{/if}
                {#if hasRecord}<th>Record in the evidence</th>{/if}
                {#if shown[0].seconds_apart !== null}<th class="number">Apart</th>{/if}
              </tr>
            </thead>
            <tbody>
              {#each shown as line, index (index)}
                <tr>
                  {#if hasEntry}
                    <td class="number muted">{grouped(line.log_line ?? 0)}</td>
                    <td class="text">
                      {#each line.log_fields.slice(0, MOST_FIELDS) as [name, value], at (at)}
                        <span class="field">
                          <span class="muted"><Evidence text={name} limit={60} /></span>
                          <Evidence text={value} limit={100} />
                        </span>
                      {/each}
                      {#if line.log_fields.length > MOST_FIELDS}<span class="muted">…</span>{/if}
                    </td>
                  {/if}
                  {#if hasRecord}<td class="text">
                      {#if line.row}<RecordLink row={line.row} />{:else}Archived{/if}
                    </td>{/if}
                  {#if line.seconds_apart !== null}<td class="number">
                      <time>{+line.seconds_apart.toFixed(3)} s</time>
                    </td>{/if}
                </tr>
              {/each}
            </tbody>
          </table>
        </div>
      {/if}
    {/snippet}
  </Loaded>
  {#if counts[tab] > PAGE}
    <Stepper
      what="page"
      place="{grouped(offset + 1)} to {grouped(Math.min(offset + PAGE, counts[tab]))} of {grouped(
        counts[tab],
      )}"
      hasPrevious={offset > 0}
      hasNext={offset + PAGE < counts[tab]}
      onstep={(by) => (offset += by * PAGE)}
    />
  {/if}
</Tabs>

<style>
  .field {
    display: inline-block;
    margin-right: var(--space-3);
  }

  .text {
    width: 50%;
    max-width: 0;
  }

  .text:last-child:nth-child(2) {
    width: 100%;
  }
</style>
