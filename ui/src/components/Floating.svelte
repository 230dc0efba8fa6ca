<!--
  @component A small panel beside a place on the screen, which Esc or a click elsewhere closes.
  Esc asks first if text has been typed into a form.
-->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { Typing } from '$lib/typing.svelte';
  import DiscardPrompt from './DiscardPrompt.svelte';

  const MARGIN = 4;

  interface Props {
    /** An element, whose own clicks then leave the panel open, or a point. */
    beside: HTMLElement | DOMRect;
    /** `byKey` says that the keyboard should go back to where it was. */
    onclose: (byKey: boolean) => void;
    children: Snippet;
  }

  let { beside, onclose, children }: Props = $props();

  let panel: HTMLElement;
  let isAsking = $state(false);
  let prompt = $state<ReturnType<typeof DiscardPrompt>>();

  const typing = new Typing();

  /** A field outside a form only searches a list, so its text is nothing to lose. */
  function noteTyping(event: Event) {
    if (event.target instanceof Element && event.target.closest('form')) typing.note(event);
    isAsking = false;
  }

  function place(element: HTMLElement) {
    const box = beside instanceof HTMLElement ? beside.getBoundingClientRect() : beside;
    const fit = () => {
      const { width, height } = element.getBoundingClientRect();
      const left = box.left + width < innerWidth ? box.left : box.right - width;
      const [below, above] = [box.bottom + MARGIN, box.top - MARGIN - height];
      const lowest = innerHeight - MARGIN - height;
      const top = below <= lowest ? below : above >= MARGIN ? above : lowest;
      element.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - MARGIN - width))}px`;
      element.style.top = `${Math.max(MARGIN, top)}px`;
    };
    fit();
    (element.querySelector<HTMLElement>('input, button') ?? element).focus();
    // Its content often arrives after it has opened.
    const observer = new ResizeObserver(fit);
    observer.observe(element);
    return () => observer.disconnect();
  }

  function closeOnEscape(event: KeyboardEvent) {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    event.stopPropagation();
    if (prompt) prompt.keepEditing();
    else if (typing.isAtRisk) isAsking = true;
    else onclose(true);
  }

  function closeIfOutside(event: Event) {
    const isInside = (part: unknown) => part instanceof Node && part.contains(event.target as Node);
    if (![panel, beside].some(isInside)) onclose(false);
  }
</script>

<svelte:window
  onpointerdown={closeIfOutside}
  onfocusin={closeIfOutside}
  onkeydowncapture={closeOnEscape}
/>

<div class="panel card" tabindex="-1" bind:this={panel} oninput={noteTyping} {@attach place}>
  {@render children()}
  {#if isAsking}
    <div class="discard">
      <DiscardPrompt
        bind:this={prompt}
        onkeep={() => (isAsking = false)}
        ondiscard={() => onclose(true)}
      />
    </div>
  {/if}
</div>

<style>
  .panel {
    position: fixed;
    left: 0;
    z-index: 20;
    width: max-content;
    max-height: 80vh;
    overflow-y: auto;
    border-color: var(--border-strong);
    outline: 0;
    box-shadow: var(--shadow);
  }

  /* It takes the panel's width, and does not widen it. */
  .discard {
    width: 0;
    min-width: 100%;
    padding: 0 var(--space-3) var(--space-3);
  }
</style>
