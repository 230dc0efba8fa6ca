<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    description?: string;
    actions?: Snippet;
    /** No padding, for a table or list that runs to the edges. */
    flush?: boolean;
    children: Snippet;
  }

  let { title, description, actions, flush, children }: Props = $props();
</script>

<section class="card">
  <header class="row">
    <div class="grow">
      <h2>{title}</h2>
      {#if description}<p class="muted small">{description}</p>{/if}
    </div>
    {@render actions?.()}
  </header>
  <div class={flush ? 'flush' : 'padded stack'}>{@render children()}</div>
</section>

<style>
  section {
    min-width: 0;
  }

  header {
    min-height: 42px;
    padding: var(--space-2) var(--space-4);
    border-bottom: 1px solid var(--border);
  }

  .padded {
    padding: var(--space-4);
  }

  .flush {
    --capped-margin: 0 var(--space-4) var(--space-3);
    overflow-x: auto;
    border-radius: 0 0 var(--radius-lg) var(--radius-lg);
  }
</style>
