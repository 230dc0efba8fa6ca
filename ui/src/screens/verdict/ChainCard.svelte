<script lang="ts">
  import { Evidence, Hash, VerdictBadge } from '$components';
  import { call } from '$lib/api';
  import type { Assessment, Chain } from '$lib/bindings';
  import { bundleFilter } from '$lib/bundles';
  import { countOf, formatTime, grouped } from '$lib/format';
  import { showRecord } from '$lib/navigation.svelte';
  import { toast } from '$lib/toasts.svelte';
  import ChainStrip from './ChainStrip.svelte';

  let { chain, bundle, early }: { chain: Chain; bundle: Assessment; early: boolean } = $props();

  let detailed = $state(false);

  const reach = $derived(chain.strip.findLast(({ integrity }) => integrity === 'anchored'));

  async function open(position: number) {
    if (early) return;
    const key = await call('record_at', chain.index, position);
    if (key) showRecord(key, { ...bundleFilter(bundle), chains: [chain.id] });
    else toast('That record is archived, so it is not in the timeline', { tone: 'info' });
  }
</script>

<div class="chain stack tight">
  <div class="row">
    <h3 class="truncate"><Evidence text={chain.id} /></h3>
    <span class="count grow muted">{countOf(chain.records, 'record')}</span>
    <VerdictBadge of={chain} />
    <button
      type="button"
      class="link small"
      aria-expanded={detailed}
      onclick={() => (detailed = !detailed)}
    >
      {detailed ? 'Hide hashes' : 'Show hashes'}
    </button>
  </div>
  {#if chain.strip.length}<ChainStrip {chain} onopen={open} />{/if}
  <div class="ends row small muted">
    <span>{chain.first_time ? formatTime(chain.first_time) : 'First record'}</span>
    {#if reach}
      <span class="toned" data-tone="good">
        Anchored up to record {grouped(reach.start + reach.records)}
      </span>
    {/if}
    <span>{chain.last_time ? formatTime(chain.last_time) : 'Last record'}</span>
  </div>
  {#if detailed}
    <dl class="facts">
      <dt>Starts after</dt>
      <dd>
        {#if chain.start}<Hash value={chain.start} full />
        {:else}Nothing: it begins at its first record{/if}
      </dd>
      {#if chain.head}
        <dt>Last hash</dt>
        <dd><Hash value={chain.head} full /></dd>
      {/if}
      <dt>Format</dt>
      <dd><Evidence text={chain.format} /></dd>
      {#if chain.recipe}
        <dt>Recipe</dt>
        <dd><Evidence text={chain.recipe} /></dd>
      {/if}
    </dl>
  {/if}
</div>

<style>
  .chain:not(:first-child) {
    padding-top: var(--space-3);
    border-top: 1px solid var(--border);
  }

  .count,
  button {
    min-width: fit-content;
  }

  .ends {
    justify-content: space-between;
  }

  dl {
    margin-top: var(--space-2);
  }
</style>
