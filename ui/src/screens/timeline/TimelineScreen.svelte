<script lang="ts">
  import ChartColumn from '@lucide/svelte/icons/chart-column';
  import SearchX from '@lucide/svelte/icons/search-x';
  import { Button, EmptyState, Loaded, Page, ResultSummary } from '$components';
  import { call } from '$lib/api';
  import { slot } from '$lib/features';
  import { partsInUse } from '$lib/filter';
  import { chooseFiles } from '$lib/importing.svelte';
  import { showRecords, view } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import RecordPanel from '../record/RecordPanel.svelte';
  import ExportMenu from './ExportMenu.svelte';
  import FilterBar from './FilterBar.svelte';
  import Histogram from './Histogram.svelte';
  import RecordTable from './RecordTable.svelte';
  import SearchBox from './SearchBox.svelte';

  const matches = query(() => call('timeline_summary', view.filter));
  const isFiltered = $derived(partsInUse(view.filter).length > 0);
  const isEmptyCase = $derived(matches.value?.total === 0 && !isFiltered && !matches.loading);

  function closeRecord() {
    view.record = null;
    document.getElementById('records')?.focus();
  }

  function closeOnEscape(event: KeyboardEvent) {
    if (event.key === 'Escape' && view.record && !document.querySelector('dialog[open]'))
      closeRecord();
  }
</script>

<svelte:window onkeydown={closeOnEscape} />

<Page title="Timeline" fill>
  {#snippet actions()}
    {#if !isEmptyCase}
      <SearchBox />
      {#each slot('timelineActions') as Action (Action)}<Action filter={view.filter} />{/each}
      <ExportMenu disabled={!matches.value?.total} />
    {/if}
  {/snippet}
  {#if isEmptyCase}
    <EmptyState icon={ChartColumn} title="No records yet">
      {matches.value?.archived_files
        ? 'All the evidence in this case is archived.'
        : 'The records of every file that you add appear here, in order of time.'}
      {#snippet actions()}<Button variant="primary" onclick={chooseFiles}>
          Open files…
        </Button>{/snippet}
    </EmptyState>
  {:else}
    <div class="timeline grow">
      <FilterBar />
      <div class="split">
        <div class="results grow">
          <Loaded query={matches}>
            {#snippet children(summary)}
              {#if summary.total}
                <Histogram />
                <div class="summary"><ResultSummary {summary} /></div>
                <RecordTable total={summary.total} />
              {:else}
                <EmptyState icon={SearchX} title="No record matches">
                  Try fewer words, or a wider range of dates. {summary.caveats}
                  {#snippet actions()}<Button onclick={() => showRecords({})}>
                      Show all records
                    </Button>{/snippet}
                </EmptyState>
              {/if}
            {/snippet}
          </Loaded>
        </div>
        {#if view.record}
          <div class="record">
            <RecordPanel
              key={view.record}
              onstep={(key) => (view.record = key)}
              onclose={closeRecord}
            />
          </div>
        {/if}
      </div>
    </div>
  {/if}
</Page>

<style>
  .timeline,
  .results {
    display: flex;
    flex-direction: column;
    background: var(--surface);
  }

  .split {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .summary {
    padding: var(--space-2) var(--space-4) var(--space-2) var(--space-5);
    border-block: 1px solid var(--border);
    background: var(--canvas);
  }

  .record {
    flex: none;
    width: clamp(360px, 32vw, 560px);
    border-left: 1px solid var(--border);
  }
</style>
