<!-- @component Previous and next. At either end a button is dimmed, but keeps the keyboard. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Button from './Button.svelte';

  interface Props {
    /** Completes the buttons' names: `Next record`. */
    what: string;
    hasPrevious: boolean;
    hasNext: boolean;
    /** Shown between the buttons: `2 of 5`. */
    place?: string;
    onstep: (by: -1 | 1) => void;
  }

  let { what, hasPrevious, hasNext, place, onstep }: Props = $props();
</script>

{#snippet step(by: -1 | 1, canStep: boolean)}
  <Button
    small
    variant="quiet"
    icon={by < 0 ? ChevronLeft : ChevronRight}
    label="{by < 0 ? 'Previous' : 'Next'} {what}"
    aria-disabled={!canStep}
    onclick={() => canStep && onstep(by)}
  />
{/snippet}

<div class="row tight">
  {@render step(-1, hasPrevious)}
  {#if place}<span class="muted small number">{place}</span>{/if}
  {@render step(1, hasNext)}
</div>

<style>
  div {
    flex: none;
  }
</style>
