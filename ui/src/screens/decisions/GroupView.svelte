<!-- @component The events that share an id, in order of time. -->
<script lang="ts">
  import { Button, Callout, Evidence, Loaded, ResultSummary, Section } from '$components';
  import { call } from '$lib/api';
  import type { Category, Column, EventGroup, Row, StepKind } from '$lib/bindings';
  import { grouped } from '$lib/format';
  import { showRecord, showRecords } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { visible } from '$lib/text';
  import FlowItem from './FlowItem.svelte';
  import { stepLooks } from './looks';

  const MOST = 200;
  const LOOKS: [Category, StepKind, string][] = [
    ['override', 'break_glass', 'Override'],
    ['block', 'rejection', 'Block'],
    ['approval', 'approval', 'Approval'],
    ['access_decision', 'policy', 'Policy'],
  ];

  let { group }: { group: EventGroup } = $props();

  const page = query(() => call('timeline_page', group.filter, 'oldest_first', 0, MOST));

  function lookOf({ categories }: Row) {
    const [, kind = 'other', label = 'Event'] =
      LOOKS.find(([category]) => categories.includes(category)) ?? [];
    return { icon: stepLooks[kind].icon, label };
  }
</script>

{#snippet fact(row: Row, before: string, column: Column, text: string | null | undefined)}
  {#if text}{before}<strong>
      <Evidence {text} unprotected={row.unprotected.includes(column)} limit={300} />
    </strong>{/if}
{/snippet}

<Section title={visible(group.id.slice(0, 200))}>
  {#snippet actions()}<Button small onclick={() => showRecords(group.filter)}>
      Show in the timeline
    </Button>{/snippet}
  <Loaded query={page}>
    {#snippet children({ rows, summary })}
      <ResultSummary {summary} />
      {#if group.is_id_unprotected}
        <Callout tone="warn">
          No hash covers this id, so events could have been moved into or out of the group unseen.
        </Callout>
      {/if}
      <ol>
        {#each rows as row, index (index)}
          <FlowItem
            {...lookOf(row)}
            tone={row.integrity === 'broken' ? 'bad' : 'neutral'}
            time={row.time}
            before={rows[index - 1]?.time}
            onopen={() => showRecord(row.key, group.filter)}
          >
            {#if row.integrity === 'broken'}<p class="toned" data-tone="bad">
                <strong>A failure names this record.</strong>
              </p>{/if}
            <p>
              {@render fact(row, '', 'action', row.action)}{@render fact(
                row,
                ' by ',
                'actor',
                row.actor,
              )}{@render fact(row, ' on ', 'resource', row.resource)}{@render fact(
                row,
                '. Outcome: ',
                'outcome',
                row.outcome,
              )}{@render fact(row, '. Risk: ', 'risk', row.risk?.toString())}.
            </p>
          </FlowItem>
        {/each}
      </ol>
      {#if summary.total > rows.length}<p class="muted">
          The timeline has the other {grouped(summary.total - rows.length)}.
        </p>{/if}
    {/snippet}
  </Loaded>
</Section>
