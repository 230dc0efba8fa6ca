<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** One short line that says what the screen is for. */
    description?: string;
    actions?: Snippet;
    /** The content fills the page edge to edge, and does its own scrolling. */
    fill?: boolean;
    children: Snippet;
  }

  let { title, description, actions, fill, children }: Props = $props();
</script>

<div class="page">
  <header class="row" class:centred={!fill}>
    <h1>{title}</h1>
    <p class="grow muted truncate" title={description}>{description}</p>
    {@render actions?.()}
  </header>
  {#if fill}
    <div class="fill">{@render children()}</div>
  {:else}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard must be able to scroll it) -->
    <div class="scroll" tabindex="0" role="group" aria-label={title}>
      <div class="content">{@render children()}</div>
    </div>
  {/if}
</div>

<style>
  .page {
    --widest: 1120px;
    display: flex;
    flex-direction: column;
    min-width: 0;
    height: 100%;
  }

  header {
    flex: none;
    height: var(--bar-height);
    padding: 0 var(--space-4) 0 var(--space-5);
    border-bottom: 1px solid var(--border);
    background: var(--surface);
  }

  /* In a wide window, the title and its buttons stay above the content that they are about. */
  .centred {
    --beside: max(0px, (100% - var(--widest)) / 2);
    padding-inline: calc(var(--beside) + var(--space-5));
  }

  h1 {
    margin-right: var(--space-1);
    white-space: nowrap;
  }

  .fill,
  .scroll {
    position: relative;
    flex: 1;
    min-height: 0;
  }

  .fill {
    display: flex;
  }

  .scroll {
    overflow: auto;
    outline-offset: -2px;
  }

  .content {
    display: flex;
    flex-direction: column;
    gap: var(--space-4);
    max-width: var(--widest);
    min-height: 100%;
    margin: 0 auto;
    padding: var(--space-5);
  }
</style>
