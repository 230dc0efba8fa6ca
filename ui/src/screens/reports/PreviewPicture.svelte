<script lang="ts">
  import type { ReportBlock } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { showRecords } from '$lib/navigation.svelte';
  import { fillOf } from './tones';

  const MOST_LABELS = 7;

  let { block }: { block: Extract<ReportBlock, { caption: string }> } = $props();
</script>

<figure class="stack tight">
  <figcaption class="muted small">{block.caption}</figcaption>
  {#if block.kind === 'chart'}
    {@const top = Math.max(1, ...block.bars.map((bar) => bar.value))}
    {@const every = Math.ceil(block.bars.length / MOST_LABELS)}
    <div class="chart">
      {#each block.bars as { label, value, tone, query }, index (index)}
        <!-- Out of the tab order: there may be a hundred, and the timeline has the same chart. -->
        <button
          type="button"
          tabindex="-1"
          disabled={!query}
          title="{label}: {countOf(value, 'event')}"
          onclick={() => query && showRecords(query)}
        >
          {#if value}<i style:height="{(100 * value) / top}%" style:background={fillOf(tone)}
            ></i>{/if}
          {#if index % every === 0 && index + Math.floor(every / 2) < block.bars.length}
            <span class="muted small">{label}</span>
          {/if}
        </button>
      {/each}
    </div>
  {:else if block.kind === 'heatmap'}
    {@const top = Math.max(1, ...block.rows.flatMap((row) => row.values))}
    <div class="heatmap muted small">
      {#each block.rows as { label, values } (label)}
        <span>{label}</span>
        {#each values as value, hour (hour)}
          <i
            style:opacity={value ? 0.2 + (0.8 * value) / top : 0.06}
            title={countOf(value, 'event')}
          ></i>
        {/each}
      {/each}
      <span></span>
      {#each block.columns as label (label)}<span class="hour">{label}</span>{/each}
    </div>
  {:else}
    <div class="strip">
      {#each block.parts as { label, value, tone }, index (index)}
        <i style:flex={value} style:background={fillOf(tone)} title={label}></i>
      {/each}
    </div>
  {/if}
</figure>

<style>
  .chart {
    display: flex;
    height: 88px;
    margin-bottom: var(--space-4);
    border-bottom: 1px solid var(--border-strong);
  }

  .chart button {
    position: relative;
    flex: 1;
  }

  .chart button:enabled:hover {
    background: var(--hover);
  }

  .chart i {
    position: absolute;
    inset: auto 12% 0;
    min-height: 1px;
  }

  .chart span {
    position: absolute;
    top: 100%;
    left: 12%;
    white-space: nowrap;
  }

  .heatmap {
    display: grid;
    grid-template-columns: var(--space-6) repeat(24, 1fr);
    gap: 2px;
  }

  .heatmap i {
    background: var(--accent);
  }

  .hour {
    text-align: center;
  }

  .strip {
    display: flex;
    height: 10px;
  }
</style>
