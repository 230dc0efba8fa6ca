<!-- @component One decision from request to receipt, with each exception at the step that it is about. -->
<script lang="ts">
  import Flag from '@lucide/svelte/icons/flag';
  import { Badge, Callout, Capped, Evidence, Loaded, VerdictBadge } from '$components';
  import { call } from '$lib/api';
  import type { DecisionStep, DecisionSummary } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { showRecord } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import Checklist from './Checklist.svelte';
  import ExceptionCallout from './ExceptionCallout.svelte';
  import FlowItem from './FlowItem.svelte';
  import { stateLooks, stepLooks } from './looks';
  import StepStory from './StepStory.svelte';

  let { summary }: { summary: DecisionSummary } = $props();

  const detail = query(() => call('decision_detail', summary.format, summary.id));

  /** The next execution or, for a step that came after them all, the last. */
  function executedAt(steps: DecisionStep[], from: number): number | null {
    const isExecution = ({ kind, is_sound }: DecisionStep) => kind === 'execution' && is_sound;
    const next = steps.slice(from).find(isExecution);
    return (
      (next ?? (steps[from]?.approval === 'late' ? steps.findLast(isExecution) : null))?.time ??
      null
    );
  }
</script>

<Loaded query={detail}>
  {#snippet children(decision)}
    {@const { steps, exceptions, stated, contents } = decision}
    {@const absences = exceptions.filter(({ code }) => code === 'event_missing')}
    <section class="card" aria-label="The decision">
      <header class="stack tight">
        <div class="row wrap">
          <h2 class="grow">
            <Evidence
              text={summary.request ?? 'A decision'}
              unprotected={summary.is_request_unprotected}
              limit={200}
            />
          </h2>
          <Badge {...stateLooks[decision.state]} />
          {#if exceptions.length}
            <Badge label={countOf(exceptions.length, 'exception')} tone="flag" icon={Flag} />
          {:else if decision.is_whole}
            <Badge label="No exceptions" />
          {/if}
          <VerdictBadge of={summary} />
        </div>
        <p class="muted small">Decision <Evidence text={decision.id} limit={200} /></p>
      </header>
      <div class="flow stack">
        {#if !decision.is_whole}
          <Callout tone="warn">
            Some events are missing, archived or changed. A check that would need them was not made.
          </Callout>
        {/if}
        {#each absences as exception, index (index)}<ExceptionCallout
            {decision}
            {exception}
          />{/each}
        <Capped items={steps} first={50}>
          {#snippet children(shown)}
            <ol>
              {#each shown as step, index (index)}
                {@const own = exceptions.filter(
                  (one) => one.step === index && !absences.includes(one),
                )}
                <FlowItem
                  {...stepLooks[step.kind]}
                  tone={step.is_sound ? (own.length ? 'flag' : 'neutral') : 'bad'}
                  time={step.time}
                  before={steps[index - 1]?.time}
                  onopen={() => showRecord(step, { chains: [decision.id] })}
                >
                  {#if step.follows_break}<p class="toned small" data-tone="warn">
                      The event before this one is not here.
                    </p>{/if}
                  {#if !step.is_sound}
                    <p class="toned" data-tone="bad">
                      <strong>
                        Its hash does not confirm this event, so nothing in it is relied on.
                      </strong>
                    </p>
                  {/if}
                  <StepStory {step} {stated} executed={executedAt(steps, index)} />
                  {#each own as exception, at (at)}<ExceptionCallout
                      {decision}
                      {exception}
                    />{/each}
                </FlowItem>
              {/each}
            </ol>
          {/snippet}
        </Capped>
      </div>
    </section>
    <div class="columns">
      <Checklist title="Minimum contents" contents={contents.filter((item) => item.is_required)} />
      <Checklist
        title="Recommended contents"
        contents={contents.filter((item) => !item.is_required)}
      />
    </div>
    <p class="muted small">
      A value with a <span class="unprotected">dotted line</span> is only in the pack’s summary, which
      no hash covers.
    </p>
  {/snippet}
</Loaded>

<style>
  header {
    padding: var(--space-3) var(--space-4);
    border-bottom: 1px solid var(--border);
  }

  h2 {
    font-size: var(--text-lg);
  }

  .flow {
    padding: var(--space-4);
  }
</style>
