<script lang="ts">
  import PenLine from '@lucide/svelte/icons/pen-line';
  import { Button, Capped, Choice, EmptyState, Evidence, SelectField } from '$components';
  import type { MarkStatus } from '$lib/bindings';
  import { showRecords } from '$lib/navigation.svelte';
  import MarkButton from './MarkButton.svelte';
  import MarkNote from './MarkNote.svelte';
  import { markLooks, marks, STATUSES } from './marks.svelte';
  import { showTarget } from './targets';

  const STATUS_OPTIONS = [
    { value: null, label: 'All' },
    ...STATUSES.map((value) => ({ value, ...markLooks[value] })),
  ];

  let status = $state<MarkStatus | null>(null);
  let tag = $state('');

  const tags = $derived([...new Set(marks.all.flatMap((mark) => mark.tags))].sort());
  const shown = $derived(
    marks.all
      .filter((mark) => (!status || mark.status === status) && (!tag || mark.tags.includes(tag)))
      .reverse(),
  );
  const records = $derived(
    shown.flatMap(({ target }) => (target.kind === 'finding' ? [] : [target.key])),
  );
</script>

{#if marks.all.length}
  <div class="row">
    <Choice label="Judgement" hideLabel options={STATUS_OPTIONS} bind:value={status} />
    {#if tags.length || tag}
      <SelectField
        label="Tag"
        hideLabel
        options={['', ...tags].map((value) => ({ value, label: value || 'Any tag' }))}
        bind:value={tag}
      />
    {/if}
    <span class="grow"></span>
    <Button disabled={!records.length} onclick={() => showRecords({ records }, 'Marked records')}>
      Show in the timeline
    </Button>
  </div>
  <Capped items={shown} first={50}>
    {#snippet children(items)}
      <ul class="card divided">
        {#each items as mark (JSON.stringify(mark.target))}
          <li class="row">
            <div class="grow stack tight">
              <button type="button" class="link" onclick={() => showTarget(mark.target)}>
                <Evidence text={mark.subject} />
              </button>
              <MarkNote {mark} />
            </div>
            <MarkButton target={mark.target} />
          </li>
        {:else}
          <li class="muted">No mark matches.</li>
        {/each}
      </ul>
    {/snippet}
  </Capped>
{:else}
  <EmptyState icon={PenLine} title="No marks yet">
    Mark a record, a finding or a sample item as agreed, an exception or for follow-up, and it is
    listed here.
  </EmptyState>
{/if}

<style>
  li {
    align-items: start;
  }
</style>
