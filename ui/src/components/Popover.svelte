<!-- @component A button that opens a small panel beside itself. -->
<script lang="ts" module>
  import type { ComponentProps } from 'svelte';
  import Button from './Button.svelte';

  export type Trigger = Pick<
    ComponentProps<typeof Button>,
    'variant' | 'icon' | 'label' | 'small' | 'disabled' | 'children'
  >;
</script>

<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { Snippet } from 'svelte';

  const MARGIN = 4;

  let { panel, children, ...button }: Trigger & { panel: Snippet<[close: () => void]> } = $props();

  let open = $state(false);
  let anchor: HTMLElement;

  function place(element: HTMLElement) {
    const { left, right, top, bottom } = anchor.getBoundingClientRect();
    const { width, height } = element.getBoundingClientRect();
    const fitsBelow = bottom + MARGIN + height < innerHeight;
    element.style.left = `${left + width < innerWidth ? left : right - width}px`;
    if (fitsBelow) element.style.top = `${bottom + MARGIN}px`;
    else element.style.bottom = `${innerHeight - top + MARGIN}px`;
    element.querySelector<HTMLElement>('input, button')?.focus();
  }

  function close() {
    open = false;
    anchor.querySelector('button')?.focus();
  }

  function closeOnEscape(event: KeyboardEvent) {
    if (!open || event.key !== 'Escape') return;
    event.preventDefault();
    event.stopPropagation();
    close();
  }

  function closeIfOutside(event: Event) {
    if (open && !anchor.contains(event.target as Node)) open = false;
  }
</script>

{#snippet face()}
  {@render children?.()}
  <ChevronDown size={13} class="chevron" />
{/snippet}

<svelte:window
  onpointerdown={closeIfOutside}
  onfocusin={closeIfOutside}
  onkeydowncapture={closeOnEscape}
/>

<div class="anchor" bind:this={anchor}>
  <Button
    {...button}
    aria-expanded={open}
    onclick={() => (open = !open)}
    children={children && face}
  />
  {#if open}
    <div class="panel card" tabindex="-1" {@attach place}>{@render panel(close)}</div>
  {/if}
</div>

<style>
  .anchor {
    display: flex;
    flex: none;
    min-width: 0;
  }

  .anchor :global(.chevron) {
    margin-inline: -3px;
    opacity: 0.7;
  }

  .panel {
    position: fixed;
    left: 0;
    z-index: 20;
    max-height: 80vh;
    overflow-y: auto;
    border-color: var(--border-strong);
    outline: 0;
    box-shadow: var(--shadow);
  }
</style>
