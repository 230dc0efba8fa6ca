<!-- @component Shows the first few of a list that may be very long, and more on request. -->
<script lang="ts" generics="T">
  import type { Snippet } from 'svelte';
  import { grouped } from '$lib/format';

  const STEP = 100;

  let { items, first, children }: { items: T[]; first: number; children: Snippet<[T[]]> } =
    $props();

  let more = $state(0);
  const left = $derived(items.length - first - more);
</script>

{@render children(items.slice(0, first + more))}
{#if left > 0}
  <button type="button" class="link small" onclick={() => (more += STEP)}>
    Show {left > STEP ? `${STEP} of ` : ''}{grouped(left)} more
  </button>
{/if}

<style>
  button {
    align-self: flex-start;
    margin: var(--capped-margin, 0);
  }
</style>
