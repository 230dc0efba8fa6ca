<script lang="ts" generics="T">
  import type { Icon } from '$lib/looks';

  interface Props {
    label: string;
    hideLabel?: boolean;
    value: T;
    options: readonly { value: T; label: string; icon?: Icon }[];
    onchange?: (value: T) => unknown;
  }

  let { label, hideLabel, value = $bindable(), options, onchange }: Props = $props();

  const name = $props.id();

  function choose(chosen: T) {
    value = chosen;
    onchange?.(chosen);
  }
</script>

<fieldset>
  <legend class:visually-hidden={hideLabel}>{label}</legend>
  <div>
    {#each options as option (option.label)}
      <label class="row tight" class:chosen={option.value === value}>
        <input
          type="radio"
          {name}
          checked={option.value === value}
          onchange={() => choose(option.value)}
        />
        {#if option.icon}<option.icon size={14} />{/if}
        {option.label}
      </label>
    {/each}
  </div>
</fieldset>

<style>
  fieldset,
  label {
    position: relative;
  }

  /* Floated, because WebKit counts a plain legend's height twice until the first click in a dialog. */
  legend {
    float: left;
    width: 100%;
    padding: 0 0 var(--space-1);
    font-size: var(--text-sm);
    font-weight: 500;
  }

  div {
    clear: left;
    display: flex;
    flex-wrap: wrap;
    width: fit-content;
    padding: 2px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--sunken);
  }

  label {
    height: 24px;
    padding: 0 var(--space-3);
    border-radius: 4px;
    color: var(--text-muted);
    font-weight: 500;
    white-space: nowrap;
  }

  .chosen {
    background: var(--surface);
    box-shadow: 0 0 0 1px var(--border-strong);
    color: var(--text);
  }

  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
  }

  input[type='radio'] {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    outline: 0;
    appearance: none;
    cursor: pointer;
  }
</style>
