<script lang="ts">
  import { Button, Callout, Evidence, Section } from '$components';
  import { call } from '$lib/api';
  import type { RetentionOverview } from '$lib/bindings';
  import { toast } from '$lib/toasts.svelte';
  import PolicyDialog from './PolicyDialog.svelte';
  import StoreDialog from './StoreDialog.svelte';
  import { periodInWords, storeInWords } from './words';

  let { overview }: { overview: RetentionOverview } = $props();

  const { policy, store, store_enabled } = $derived(overview);
  let dialog = $state<'policy' | 'store'>();

  async function test() {
    await call('test_archive');
    toast('The archive stored a test object and gave it back unchanged');
  }
</script>

<div class="columns">
  <Section title="Active period">
    {#snippet actions()}
      <Button small onclick={() => (dialog = 'policy')}>Set the period…</Button>
    {/snippet}
    {#if policy.period}
      <dl class="facts">
        <dt>{policy.overrides.length ? 'Most records' : 'Every record'}</dt>
        <dd>{periodInWords(policy.period)}</dd>
        {#each policy.overrides as { entity_type, period }, index (index)}
          <dt><Evidence text={entity_type} /></dt>
          <dd>{periodInWords(period)}</dd>
        {/each}
      </dl>
    {:else}
      <p class="muted">Off. Evidence stays in the case for good.</p>
    {/if}
  </Section>
  <Section title="Archive">
    {#snippet actions()}
      {#if store_enabled}<Button small onclick={test}>Test</Button>{/if}
      <Button small onclick={() => (dialog = 'store')}>Set the archive…</Button>
    {/snippet}
    {#if store}
      <p><Evidence text={storeInWords(store)} /></p>
      {#if !store_enabled}
        <Callout tone="neutral">
          Not used from this computer until you enable it.
          {#snippet actions()}
            <Button small onclick={() => call('enable_archive', store)}>Enable</Button>
          {/snippet}
        </Callout>
      {/if}
    {:else}
      <p class="muted">None yet. Nothing can leave the case without one.</p>
    {/if}
  </Section>
</div>

{#if dialog === 'policy'}
  <PolicyDialog {policy} onclose={() => (dialog = undefined)} />
{:else if dialog === 'store'}
  <StoreDialog {store} onclose={() => (dialog = undefined)} />
{/if}

<style>
  .columns {
    align-items: stretch;
  }
</style>
