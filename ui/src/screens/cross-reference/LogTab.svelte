<script lang="ts">
  import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
  import Download from '@lucide/svelte/icons/download';
  import { Button, Callout, EmptyState, Loaded, ResultSummary, Section } from '$components';
  import { call } from '$lib/api';
  import type { LogComparison, OpenLog } from '$lib/bindings';
  import { onDrop } from '$lib/drop.svelte';
  import { countOf } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { query } from '$lib/query.svelte';
  import { visible } from '$lib/text';
  import { toast } from '$lib/toasts.svelte';
  import { describeFilter } from '../review/describe';
  import CompareDialog from './CompareDialog.svelte';
  import MatchTables from './MatchTables.svelte';

  const held = query(() => call('independent_log'));

  /** The log for which the dialog is open. */
  let choosing = $state.raw<OpenLog | null>(null);

  async function open([path, ...others]: string[]) {
    if (!path || others.length)
      return toast('Drop one log, or a zip of its parts', { tone: 'warn' });
    await job('Reading the log', 'open_independent_log', path);
    choosing = await call('independent_log');
  }

  const choose = async () => open([await call('choose_independent_log')]);

  async function save() {
    await job('Exporting', 'export_cross_reference');
    toast('Exported the comparison');
  }

  function describe({ keys, time, filter }: LogComparison): string {
    const parts = keys.map(({ theirs, ours }) => `${theirs} = ${ours}`);
    if (time) parts.push(`${time.theirs} within ${countOf(time.tolerance_seconds, 'second')}`);
    return visible(`Matched by ${parts.join(' and ')}. ${describeFilter(filter)}.`);
  }

  onDrop({
    prompt: 'Drop an independent log to compare. It is not added to the case.',
    accept: open,
  });
</script>

<Loaded query={held}>
  {#snippet children(opened)}
    {#if opened}
      {@const { log, comparison, counts } = opened}
      <Section title={visible(log.name)} description={countOf(log.entries, 'entry', 'entries')}>
        {#snippet actions()}
          <Button variant="quiet" onclick={choose}>Another log…</Button>
          {#if counts}<Button icon={Download} onclick={save}>Export…</Button>{/if}
          <Button variant={counts ? 'default' : 'primary'} onclick={() => (choosing = opened)}>
            {counts ? 'Change the match…' : 'Compare…'}
          </Button>
        {/snippet}
        {#if comparison && counts}
          <p>{describe(comparison)}</p>
          <ResultSummary summary={counts.evidence} />
          {#if counts.is_key_unprotected}<Callout tone="warn">
              No hash covers a value that these records were matched by, so it could have been
              changed to fit.
            </Callout>{/if}
          {#if opened.is_stale}<Callout tone="warn">
              Evidence was added after this comparison. Compare again to include it.
            </Callout>{/if}
        {:else}
          <p class="muted">Choose a key, a time or both to match its entries with the records.</p>
        {/if}
      </Section>
      {#if counts}{#key JSON.stringify(comparison)}<MatchTables {counts} />{/key}{/if}
    {:else}
      <EmptyState icon={ArrowLeftRight} title="Compare with an independent log">
        A chain cannot show what was never written to it. Drop a CSV or JSON log from another
        system, such as a gateway or an identity provider, to see which events are matched, missing
        and extra.
        {#snippet actions()}<Button variant="primary" onclick={choose}>
            Choose a log…
          </Button>{/snippet}
      </EmptyState>
    {/if}
  {/snippet}
</Loaded>

{#if choosing}<CompareDialog opened={choosing} onclose={() => (choosing = null)} />{/if}
