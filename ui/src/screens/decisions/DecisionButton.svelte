<script lang="ts">
  import Scale from '@lucide/svelte/icons/scale';
  import { Button } from '$components';
  import type { Assessment } from '$lib/bindings';
  import { go } from '$lib/navigation.svelte';
  import { chosenDecision, chosenGroup, chosenTab } from './chosen';

  let { bundle }: { bundle: Assessment } = $props();

  const chains = $derived(bundle.chains.filter(({ format }) => format === 'l7gs'));

  function show() {
    chosenDecision.value = chains.length === 1 ? (chains[0] ?? null) : null;
    chosenGroup.value = null;
    chosenTab.value = 'packs';
    go('decisions');
  }
</script>

{#if chains.length}
  <Button icon={Scale} onclick={show}>{chains.length === 1 ? 'Decision' : 'Decisions'}</Button>
{/if}
