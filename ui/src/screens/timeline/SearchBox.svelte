<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { refine, view } from '$lib/navigation.svelte';

  const PAUSE_MS = 200;

  let text = $derived(view.filter.search);

  $effect(() => {
    const search = text;
    if (search === view.filter.search) return;
    const timer = setTimeout(() => refine({ search }), PAUSE_MS);
    return () => clearTimeout(timer);
  });
</script>

<div role="search">
  <Search size={14} class="muted" />
  <input
    id="search"
    aria-label="Search"
    placeholder="Search every field"
    autocomplete="off"
    spellcheck="false"
    bind:value={text}
  />
</div>

<style>
  div {
    display: flex;
    flex: 0 1 340px;
    align-items: center;
    min-width: 140px;
  }

  div > :global(svg) {
    position: relative;
    margin: 0 -23px 0 9px;
    pointer-events: none;
  }

  input {
    width: 100%;
    padding-left: 28px;
  }
</style>
