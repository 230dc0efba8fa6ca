<script lang="ts" module>
  export interface FieldProps {
    label: string;
    hint?: string;
    error?: string;
    /** Keeps the label for screen readers only, in a toolbar or a table cell. */
    hideLabel?: boolean;
  }
</script>

<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Control {
    id: string;
    'aria-describedby'?: string;
    'aria-invalid'?: true;
  }

  let { label, hint, error, hideLabel, children }: FieldProps & { children: Snippet<[Control]> } =
    $props();

  const id = $props.id();
  const note = $derived(error || hint);
</script>

<div class="stack tight">
  <label for={id} class:visually-hidden={hideLabel}>{label}</label>
  {@render children({
    id,
    'aria-describedby': note ? `${id}-note` : undefined,
    'aria-invalid': error ? true : undefined,
  })}
  {#if note}
    <p id="{id}-note" class="small toned" data-tone={error ? 'bad' : 'neutral'}>{note}</p>
  {/if}
</div>

<style>
  div {
    position: relative;
  }

  label {
    font-size: var(--text-sm);
    font-weight: 500;
  }
</style>
