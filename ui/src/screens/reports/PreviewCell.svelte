<script lang="ts">
  import type { ReportCell } from '$lib/bindings';
  import RecordsLink from '../controls/RecordsLink.svelte';
  import { reportTones } from './tones';

  /** `label` names the cell's records in the timeline. */
  let { cell, label }: { cell: ReportCell; label: string } = $props();

  const look = $derived(cell.tone && reportTones[cell.tone]);
</script>

<div
  class={['line', cell.style, { toned: look, mono: cell.style === 'code' }]}
  data-tone={look?.tone}
>
  {#if look}<look.icon size={14} />{/if}
  {#if cell.share !== null}
    <span class="track grow"><span style:width="{cell.share * 100}%"></span></span>
  {/if}
  <RecordsLink figure={cell} {label}><bdi>{cell.text}</bdi></RecordsLink>
</div>
{#each cell.details as line, index (index)}<p class="muted small"><bdi>{line}</bdi></p>{/each}

<style>
  .line {
    display: flex;
    gap: var(--space-1);
  }

  .line > :global(svg) {
    margin-top: 3px;
  }

  .strong {
    font-weight: 600;
  }

  .number {
    justify-content: end;
  }

  .track {
    align-self: center;
  }

  .track span {
    display: block;
    height: 6px;
    background: var(--mark-info);
  }

  .track + :global(bdi) {
    width: var(--space-6);
  }
</style>
