<!-- @component A table of a list that may be very long: the first few rows, and more on request. -->
<script lang="ts" generics="T">
  import type { Snippet } from 'svelte';
  import Capped from './Capped.svelte';

  interface Props {
    items: T[];
    first: number;
    /** The heading cells. A table without them needs a label. */
    head?: Snippet;
    label?: string;
    /** One item's `<tr>`. */
    row: Snippet<[T]>;
  }

  let { items, first, head, label, row }: Props = $props();
</script>

<Capped {items} {first}>
  {#snippet children(shown)}
    <table class="data middle" aria-label={label}>
      {#if head}<thead><tr>{@render head()}</tr></thead>{/if}
      <tbody>
        {#each shown as item, index (index)}{@render row(item)}{/each}
      </tbody>
    </table>
  {/snippet}
</Capped>
