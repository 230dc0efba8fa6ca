<script lang="ts" generics="T extends string">
  import type { Snippet } from 'svelte';
  import { grouped } from '$lib/format';

  interface Props {
    label: string;
    value: T;
    tabs: readonly { value: T; label: string; count?: number }[];
    /** The chosen tab's content. */
    children: Snippet;
  }

  let { label, value = $bindable(), tabs, children }: Props = $props();

  const id = $props.id();

  function step(event: KeyboardEvent, from: number) {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = by && tabs.at((from + by) % tabs.length);
    if (!next) return;
    value = next.value;
    document.getElementById(`${id}-${value}`)?.focus();
  }
</script>

<div class="stack">
  <div role="tablist" aria-label={label}>
    {#each tabs as tab, index (tab.value)}
      <button
        type="button"
        role="tab"
        id="{id}-{tab.value}"
        aria-selected={tab.value === value}
        aria-controls={id}
        tabindex={tab.value === value ? 0 : -1}
        onclick={() => (value = tab.value)}
        onkeydown={(event) => step(event, index)}
      >
        {tab.label}
        {#if tab.count !== undefined}<span class="muted small">{grouped(tab.count)}</span>{/if}
      </button>
    {/each}
  </div>
  <div {id} class="stack" role="tabpanel" aria-labelledby="{id}-{value}">{@render children()}</div>
</div>

<style>
  [role='tablist'] {
    display: flex;
    gap: var(--space-4);
    box-shadow: inset 0 -1px var(--border);
  }

  button {
    display: flex;
    align-items: baseline;
    gap: 6px;
    padding: 6px 2px;
    border-bottom: 2px solid transparent;
    color: var(--text-muted);
    font-weight: 500;
    white-space: nowrap;
  }

  button:hover {
    color: var(--text);
  }

  [aria-selected='true'] {
    border-color: var(--accent);
    color: var(--text);
  }
</style>
