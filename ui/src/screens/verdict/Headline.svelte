<script lang="ts">
  import List from '@lucide/svelte/icons/list';
  import { Badge, Button, Evidence } from '$components';
  import type { Assessment } from '$lib/bindings';
  import { bundleFilter, bundleName } from '$lib/bundles';
  import { countOf } from '$lib/format';
  import { severityLooks, verdictLook } from '$lib/looks';
  import { showRecords } from '$lib/navigation.svelte';
  import { spanOf } from './span';

  let { bundle, early }: { bundle: Assessment; early: boolean } = $props();

  const look = $derived(verdictLook(bundle));
  const span = $derived(spanOf(bundle.chains));
  const exceptions = $derived(
    bundle.findings.reduce(
      (sum, { severity, count }) => sum + (severity === 'exception' ? count : 0),
      0,
    ),
  );

  let element: HTMLElement;
  const words = $derived(bundle.headline);

  // A key or an anchor is added from far down the screen, and what it changes is said here.
  $effect(() => {
    void words;
    element.scrollIntoView({ block: 'nearest' });
  });
</script>

<div class="headline" data-tone={look.tone} bind:this={element}>
  <span class="shape" class:hollow={look.tone === 'info'}><look.icon size={22} /></span>
  <div class="grow">
    <h2 class="toned" aria-live="polite">{bundle.headline}</h2>
    <p>
      <Evidence text={bundleName(bundle)} />
      {#if span}<span class="muted">· {span}</span>{/if}
      {#if exceptions}<Badge
          {...severityLooks.exception}
          label={countOf(exceptions, 'exception')}
        />{/if}
    </p>
  </div>
  {#if bundle.records && !early}
    <Button icon={List} onclick={() => showRecords(bundleFilter(bundle))}>Records</Button>
  {/if}
</div>

<style>
  .headline {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: var(--space-4);
    border-radius: 9px 9px 0 0;
    background: var(--tone-soft);
    scroll-margin-top: 100vh;
  }

  h2 {
    font-size: var(--text-xl);
    line-height: 1.3;
    letter-spacing: -0.01em;
  }

  .shape {
    display: flex;
    padding: var(--space-2);
    border: 2px solid var(--tone);
    border-radius: 50%;
    background: var(--tone);
    color: var(--surface);
  }

  /* Intact with nobody behind it is an open ring, not a seal. */
  .hollow {
    border-style: dashed;
    background: none;
    color: var(--tone);
  }
</style>
