<!-- @component The records that match the filter. Only those in view are fetched and drawn. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import { onMount, untrack } from 'svelte';
  import { ErrorState } from '$components';
  import { call } from '$lib/api';
  import { sameKey } from '$lib/filter';
  import { view } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import RecordCells from './RecordCells.svelte';
  import { ROW_HEIGHT, Scroller } from './scroller.svelte';

  /** Rows are fetched in whole blocks, with one to spare on each side. */
  const BLOCK = 40;

  let { total }: { total: number } = $props();

  const scroller = new Scroller(() => total);
  const first = $derived(Math.floor(scroller.top));
  const drawn = $derived(Math.min(Math.ceil(scroller.rowsInView) + 1, total - first));
  const offset = $derived(Math.max(0, Math.floor(first / BLOCK) - 1) * BLOCK);
  const limit = $derived(Math.ceil(scroller.rowsInView) + 3 * BLOCK);

  const page = query(() => call('timeline_page', view.filter, view.order, offset, limit));
  const rowAt = (index: number) => page.value?.rows[index - page.value.offset];

  /** The place of the chosen record in the list, if the filter shows it. */
  let cursor = $state<number | null>(null);

  /** Counts the cursor's moves, so that a slow answer about one cannot undo the next. */
  let moves = 0;

  // Whoever follows a link to a record can carry on from it with the arrow keys.
  onMount(() => {
    if (view.record && !document.activeElement?.matches('input, button')) scroller.element?.focus();
  });

  $effect(() => {
    void [view.filter, view.order];
    untrack(() => scroller.scrollTo(0));
  });

  $effect(() => {
    const { filter, order, record } = view;
    if (!record) return;
    const move = ++moves;
    void call('timeline_offset', filter, order, record).then((index) => {
      if (move !== moves) return;
      cursor = index;
      if (index !== null) scroller.reveal(index);
    });
    return () => moves++;
  });

  async function choose(index: number) {
    const move = ++moves;
    cursor = index;
    scroller.reveal(index);
    const row =
      rowAt(index) ?? (await call('timeline_page', view.filter, view.order, index, 1)).rows[0];
    if (row && move === moves) view.record = row.key;
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget) return;
    const screenful = Math.floor(scroller.rowsInView);
    const by = { Enter: 0, ArrowUp: -1, ArrowDown: 1, PageUp: -screenful, PageDown: screenful }[
      event.key
    ];
    const index =
      by === undefined
        ? { Home: 0, End: total - 1 }[event.key]
        : cursor === null
          ? first
          : cursor + by;
    if (index === undefined) return;
    event.preventDefault();
    void choose(Math.max(0, Math.min(total - 1, index)));
  }

  const oldestFirst = $derived(view.order === 'oldest_first');
  const cursorInView = $derived(cursor !== null && cursor >= first && cursor < first + drawn);
</script>

{#if page.error}
  <ErrorState error={page.error} retry={page.reload} />
{:else}
  <div
    id="records"
    role="grid"
    tabindex="0"
    aria-label="Records"
    aria-rowcount={total + 1}
    aria-activedescendant={cursorInView ? `row-${cursor}` : undefined}
    style:--row-height="{ROW_HEIGHT}px"
    bind:this={scroller.element}
    bind:clientHeight={scroller.height}
    onscroll={scroller.onscroll}
    onwheel={scroller.onwheel}
    {onkeydown}
  >
    <div style:height="{scroller.height + scroller.range}px">
      <div class="viewport" style:height="{scroller.height}px">
        <div class="head" role="row" aria-rowindex={1}>
          <span role="columnheader"><span class="visually-hidden">Integrity</span></span>
          <span role="columnheader" aria-sort={oldestFirst ? 'ascending' : 'descending'}>
            <button
              type="button"
              class="row tight"
              onclick={() => (view.order = oldestFirst ? 'newest_first' : 'oldest_first')}
            >
              Time (UTC)
              {#if oldestFirst}<ArrowUp size={12} />{:else}<ArrowDown size={12} />{/if}
            </button>
          </span>
          <span role="columnheader">Actor</span>
          <span role="columnheader">Action</span>
          <span role="columnheader" class="medium">Resource</span>
          <span role="columnheader" class="medium">Outcome</span>
          <span role="columnheader" class="wide">Id</span>
          <span role="columnheader" class="wide">File</span>
          <span role="columnheader"><span class="visually-hidden">Marks</span></span>
        </div>
        <div
          role="rowgroup"
          style:translate="0 {Math.round((first - scroller.top) * ROW_HEIGHT)}px"
        >
          {#each Array.from({ length: drawn }, (_, at) => first + at) as index (index)}
            {@const row = rowAt(index)}
            <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus (the grid takes the keys) -->
            <div
              id="row-{index}"
              role="row"
              class:broken={row?.integrity === 'broken'}
              aria-rowindex={index + 2}
              aria-selected={sameKey(row?.key, view.record)}
              onclick={() => choose(index)}
            >
              {#if row}<RecordCells {row} />{:else}<span role="gridcell" aria-busy="true"
                ></span>{/if}
            </div>
          {/each}
        </div>
      </div>
    </div>
  </div>
{/if}

<style>
  [role='grid'] {
    flex: 1 1 0;
    min-height: 0;
    overflow: hidden scroll;
    outline: 0;
    container-type: inline-size;
    -webkit-user-select: none;
    user-select: none;
  }

  .viewport {
    position: sticky;
    top: 0;
    overflow: hidden;
  }

  [role='grid']:focus-visible .viewport::after {
    position: absolute;
    inset: 0;
    z-index: 2;
    border: 2px solid var(--accent);
    content: '';
    pointer-events: none;
  }

  [role='row'] {
    display: grid;
    grid-template-columns: 16px 142px minmax(0, 4fr) minmax(0, 5fr) var(--more,) 16px;
    align-items: center;
    gap: var(--space-2);
    height: var(--row-height);
    padding-left: var(--space-5);
    border-bottom: 1px solid color-mix(in srgb, var(--border) 55%, transparent);
    cursor: default;
  }

  .head {
    position: relative;
    z-index: 1;
    border-color: var(--border);
    background: var(--surface);
    color: var(--text-muted);
    font-size: var(--text-sm);
    font-weight: 500;
  }

  [role='rowgroup'] > :hover {
    background: var(--canvas);
  }

  [role='rowgroup'] > .broken {
    background: var(--bad-soft);
  }

  [role='rowgroup'] > [aria-selected='true'] {
    box-shadow: inset 3px 0 var(--accent);
    background: var(--selected);
  }

  /* Columns give way as the record panel takes their room. */
  [role='row'] > :global(:is(.medium, .wide)) {
    display: none;
  }

  @container (min-width: 700px) {
    [role='row'] {
      --more: minmax(0, 4fr) minmax(0, 2.5fr);
    }

    [role='row'] > :global(.medium) {
      display: block;
    }
  }

  @container (min-width: 1000px) {
    [role='row'] {
      --more: minmax(0, 4fr) minmax(0, 2.5fr) minmax(0, 2.5fr) minmax(0, 3fr);
    }

    [role='row'] > :global(.wide) {
      display: block;
    }
  }
</style>
