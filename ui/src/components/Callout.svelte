<script lang="ts">
  import type { Snippet } from 'svelte';
  import { toneIcons, type Tone } from '$lib/looks';

  interface Props {
    tone?: Tone;
    title?: string;
    actions?: Snippet;
    children?: Snippet;
  }

  let { tone = 'info', title, actions, children }: Props = $props();

  const Shape = $derived(toneIcons[tone]);
</script>

<div class="callout" data-tone={tone}>
  <Shape size={16} class="toned" />
  <div class="grow">
    {#if title}<p class="toned"><strong>{title}</strong></p>{/if}
    {@render children?.()}
  </div>
  {#if actions}<div class="actions row">{@render actions()}</div>{/if}
</div>

<style>
  .callout {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
    border: 1px solid color-mix(in srgb, var(--tone) 25%, transparent);
    border-radius: var(--radius);
    background: var(--tone-soft);
  }

  .callout > :global(svg) {
    margin-top: 2px;
  }

  .actions {
    flex: none;
    align-self: flex-start;
    margin-block: -2px;
  }
</style>
