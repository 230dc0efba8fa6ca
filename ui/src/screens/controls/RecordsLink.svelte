<!-- @component A figure that leads to the records behind it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Filter } from '$lib/bindings';
  import { showRecords } from '$lib/navigation.svelte';

  interface Props {
    /** Null, or with no events, there is nowhere to lead. */
    figure: { query: Filter | null; events?: number };
    label: string;
    children: Snippet;
  }

  let { figure, label, children }: Props = $props();
</script>

{#if figure.query && figure.events !== 0}
  {@const { query } = figure}
  <button
    type="button"
    class="link"
    title="Show the records"
    onclick={() => showRecords(query, label)}
  >
    {@render children()}
  </button>
{:else}
  {@render children()}
{/if}
