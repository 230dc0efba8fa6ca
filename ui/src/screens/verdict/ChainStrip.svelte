<!-- @component A chain's records from first to last. Choosing a place on it opens that record. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Chain } from '$lib/bindings';
  import { grouped } from '$lib/format';
  import { integrityLooks } from '$lib/looks';
  import { visible } from '$lib/text';

  /** A break may be one record in millions, so it gets a marker this wide, which catches clicks. */
  const MARKER = 18;

  let { chain, onopen }: { chain: Chain; onopen: (position: number) => void } = $props();

  let width = $state(1);
  let position = $state(0);

  const length = $derived(Math.max(...chain.strip.map(({ start, records }) => start + records)));
  const pixelOf = (place: number) => ((place + 0.5) / length) * width;

  const breaks = $derived.by(() => {
    const marked: number[] = [];
    for (const { start, integrity } of chain.strip) {
      const crowded = pixelOf(start) - pixelOf(marked.at(-1) ?? -Infinity) < MARKER;
      if (integrity === 'broken' && !crowded) marked.push(start);
    }
    return marked;
  });

  const caption = $derived.by(() => {
    const stretch = chain.strip.findLast(({ start }) => start <= position);
    const state = stretch ? `: ${integrityLooks[stretch.integrity].label.toLowerCase()}` : '';
    return `Record ${grouped(position + 1)} of ${grouped(length)}${state}`;
  });

  function moveTo(place: number) {
    position = Math.max(0, Math.min(length - 1, place));
  }

  function point(event: MouseEvent & { currentTarget: HTMLElement }) {
    const x = event.clientX - event.currentTarget.getBoundingClientRect().left;
    const caught = breaks.find((place) => Math.abs(pixelOf(place) - x) <= MARKER / 2);
    moveTo(caught ?? Math.floor((x / width) * length));
  }

  /** Arrows move a fiftieth of the way, but stop wherever the integrity changes. */
  function onkeydown(event: KeyboardEvent) {
    const stride = Math.ceil(length / 50);
    const starts = chain.strip.map(({ start }) => start);
    const place = {
      ArrowLeft: Math.max(position - stride, starts.findLast((start) => start < position) ?? 0),
      ArrowRight: Math.min(position + stride, starts.find((start) => start > position) ?? length),
      Home: 0,
      End: length,
    }[event.key];
    if (place !== undefined) moveTo(place);
    else if (event.key === 'Enter' || event.key === ' ') onopen(position);
    else return;
    event.preventDefault();
  }
</script>

<div
  class="strip"
  role="slider"
  tabindex="0"
  aria-label="Records of {visible(chain.id)}; press Enter to open one"
  aria-valuemin={1}
  aria-valuemax={length}
  aria-valuenow={position + 1}
  aria-valuetext={caption}
  bind:clientWidth={width}
  onpointermove={point}
  onclick={(event) => {
    point(event);
    onopen(position);
  }}
  {onkeydown}
>
  <div class="track" style:--cell="{Math.max(width / length, 8)}px">
    {#each chain.strip as { start, records, integrity } (start)}
      <span
        class={integrity}
        style:left="{(start / length) * 100}%"
        style:width="{(records / length) * 100}%"
      ></span>
    {/each}
  </div>
  {#each breaks as place (place)}
    <span class="marker" style:left="{pixelOf(place)}px"><X size={12} strokeWidth={3} /></span>
  {/each}
  <span class="cursor" style:left="{pixelOf(position)}px">
    <span class="card small" style:translate="{(-100 * position) / length}%">{caption}</span>
  </span>
</div>

<style>
  .strip {
    position: relative;
    padding: var(--space-1) 0;
    border-radius: 4px;
    outline-offset: 2px;
    cursor: pointer;
  }

  .track {
    position: relative;
    height: 18px;
    overflow: hidden;
    border-radius: 4px;
  }

  span {
    position: absolute;
  }

  /* Each state has a texture of its own, so that the strip reads without colour. */
  .track span {
    min-width: 2px;
    height: 100%;
  }

  .anchored {
    background: var(--mark-good);
  }

  /* Tiles, because WebKit smears a repeating gradient after a few dozen repeats. */
  .intact {
    background: linear-gradient(to left, var(--info-soft) 2px, var(--mark-info) 2px) 0 0 /
      var(--cell) 100%;
  }

  .unproved {
    background: repeating-linear-gradient(135deg, var(--mark-warn) 0 11%, var(--warn-soft) 0 25%) 0
      0 / 18px 18px;
  }

  .unchained {
    background: radial-gradient(var(--mark-neutral) 1.5px, var(--hover) 2px) 0 0 / 6px 6px;
  }

  .broken {
    z-index: 1;
    background: var(--mark-bad);
  }

  .marker {
    top: 0;
    bottom: 0;
    z-index: 2;
    display: grid;
    place-items: center;
    width: 18px;
    border-radius: 4px;
    background: var(--bad);
    box-shadow: 0 0 0 2px var(--surface);
    color: var(--surface);
    translate: -50%;
  }

  .cursor {
    top: -2px;
    bottom: -2px;
    z-index: 1;
    display: none;
    border-left: 1px solid var(--text);
    pointer-events: none;
  }

  .strip:is(:hover, :focus-visible) .cursor {
    display: block;
  }

  .cursor span {
    bottom: 100%;
    padding: 2px var(--space-2);
    border-color: var(--border-strong);
    border-radius: var(--radius);
    white-space: nowrap;
  }
</style>
