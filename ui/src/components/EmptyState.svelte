<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Icon, Tone } from '$lib/looks';

  interface Props {
    icon: Icon;
    title: string;
    tone?: Tone;
    /** What would be here, and how to get it. */
    children?: Snippet;
    actions?: Snippet;
  }

  let { icon: Shape, title, tone = 'neutral', children, actions }: Props = $props();
</script>

<div class="empty stack" data-tone={tone}>
  <span class="shape"><Shape size={22} strokeWidth={1.75} /></span>
  <div class="stack tight">
    <p class="title">{title}</p>
    <div class="muted">{@render children?.()}</div>
  </div>
  {#if actions}<div class="row">{@render actions()}</div>{/if}
</div>

<style>
  .empty {
    align-items: center;
    max-width: 480px;
    margin: auto;
    padding: var(--space-5);
    text-align: center;
  }

  .shape {
    display: flex;
    padding: var(--space-3);
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
  }

  .title {
    font-size: var(--text-lg);
    font-weight: 600;
  }
</style>
