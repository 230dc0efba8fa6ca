<!-- @component Shows a query's answer, or that it is loading, or why it failed. -->
<script lang="ts" generics="T">
  import type { Snippet } from 'svelte';
  import type { Query } from '$lib/query.svelte';
  import ErrorState from './ErrorState.svelte';

  let { query, children }: { query: Query<T>; children: Snippet<[T]> } = $props();
</script>

{#if query.error}
  <ErrorState error={query.error} retry={query.reload} />
{:else if query.value !== undefined}
  {@render children(query.value)}
{:else}
  <div class="skeleton stack grow" role="status" aria-label="Loading" aria-busy="true">
    <span></span><span></span><span></span>
  </div>
{/if}

<style>
  /* It appears late, so that a quick answer does not flash it. */
  .skeleton {
    padding: var(--space-4);
    animation: appear 200ms 150ms backwards;
  }

  span {
    width: 70%;
    height: var(--space-3);
    border-radius: var(--radius);
    background: var(--hover);
  }

  span:first-child {
    width: 35%;
  }

  span:last-child {
    width: 55%;
  }

  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
