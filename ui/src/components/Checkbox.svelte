<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    checked: boolean;
    disabled?: boolean;
    onchange?: (checked: boolean) => unknown;
    children: Snippet;
  }

  let { checked = $bindable(), disabled, onchange, children }: Props = $props();

  function set(next: boolean) {
    checked = next;
    onchange?.(next);
  }
</script>

<label>
  <input type="checkbox" {disabled} bind:checked={() => checked, set} />
  <span class="grow">{@render children()}</span>
</label>

<style>
  label {
    display: flex;
    gap: var(--space-2);
    min-width: 0;
  }

  input {
    margin-top: 3px;
  }
</style>
