<script lang="ts">
  import { Evidence, VerdictBadge } from '$components';
  import type { Assessment } from '$lib/bindings';
  import { bundleKeys, bundleName } from '$lib/bundles';
  import { countOf } from '$lib/format';
  import { importing } from '$lib/importing.svelte';
  import { verdictLook } from '$lib/looks';
  import { view } from '$lib/navigation.svelte';
  import { visible } from '$lib/text';

  let { bundles, current }: { bundles: Assessment[]; current: Assessment | undefined } = $props();

  const broken = $derived(bundles.filter(({ verdict }) => verdict === 'broken').length);

  function choose(bundle: Assessment) {
    importing.failure.value = null;
    view.bundle = bundleKeys(bundle)[0] ?? null;
  }

  function step(event: KeyboardEvent & { currentTarget: HTMLElement }) {
    const item = event.currentTarget.parentElement;
    const next = { ArrowUp: item?.previousElementSibling, ArrowDown: item?.nextElementSibling }[
      event.key
    ];
    if (!next) return;
    event.preventDefault();
    next.querySelector('button')?.focus();
    next.querySelector('button')?.click();
  }
</script>

<section aria-label="Bundles of evidence">
  <header class="row">
    <strong class="grow">{countOf(bundles.length, 'bundle')}</strong>
    {#if broken}<span class="small toned" data-tone="bad">{broken} broken</span>{/if}
  </header>
  <ul>
    {#each bundles as bundle, index (index)}
      {@const look = verdictLook(bundle)}
      <li>
        <button
          type="button"
          title={visible(bundleName(bundle))}
          aria-current={bundle === current}
          tabindex={bundle === (current ?? bundles[0]) ? 0 : -1}
          onclick={() => choose(bundle)}
          onkeydown={step}
          {@attach (button) =>
            void (bundle === current && button.scrollIntoView({ block: 'nearest' }))}
        >
          <VerdictBadge of={bundle} compact />
          <span class="name truncate"><Evidence text={bundleName(bundle)} /></span>
          <span class="small toned truncate" data-tone={look.tone}>{look.label}</span>
          <span class="small muted">{countOf(bundle.records, 'record')}</span>
        </button>
      </li>
    {/each}
  </ul>
</section>

<style>
  section {
    display: flex;
    flex: none;
    flex-direction: column;
    width: clamp(200px, 17vw, 300px);
    border-right: 1px solid var(--border);
    background: var(--surface);
  }

  header {
    flex: none;
    height: var(--bar-height);
    padding: 0 var(--space-4);
    border-bottom: 1px solid var(--border);
  }

  ul {
    padding: var(--space-2);
    overflow-y: auto;
  }

  button {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
    column-gap: var(--space-2);
    width: 100%;
    padding: var(--space-2);
    border-radius: var(--radius);
  }

  button > .small {
    grid-column: 2;
  }

  button:hover {
    background: var(--hover);
  }

  button[aria-current='true'] {
    background: var(--selected);
  }

  .name {
    font-weight: 500;
  }
</style>
