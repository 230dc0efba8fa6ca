<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Send from '@lucide/svelte/icons/send';
  import { Button, EmptyState, Loaded, Page } from '$components';
  import { call } from '$lib/api';
  import type { Destination } from '$lib/bindings';
  import { query } from '$lib/query.svelte';
  import DestinationCard from './DestinationCard.svelte';
  import DestinationDialog from './DestinationDialog.svelte';

  const POLL_MS = 1000;

  const destinations = query(() => call('destinations'));
  let editing = $state<{ destination?: Destination }>();

  // Counts change too often to make every screen reload for them.
  $effect(() => {
    const poll = setInterval(() => destinations.reload(), POLL_MS);
    return () => clearInterval(poll);
  });
</script>

<Page title="Forwarding" description="Send records and findings to a SIEM">
  {#snippet actions()}
    <Button variant="primary" icon={Plus} onclick={() => (editing = {})}>Add a destination…</Button>
  {/snippet}
  <Loaded query={destinations}>
    {#snippet children(list)}
      {#each list as overview (overview.destination.name)}
        <DestinationCard
          {overview}
          onchange={() => (editing = { destination: overview.destination })}
        />
      {:else}
        <EmptyState icon={Send} title="Nothing leaves this computer">
          Add Splunk, Elasticsearch, Microsoft Sentinel or a webhook to send it each new record and
          finding. Events wait in the case until the destination confirms them.
        </EmptyState>
      {/each}
    {/snippet}
  </Loaded>
</Page>

{#if editing}
  <DestinationDialog
    destination={editing.destination}
    takenNames={destinations.value?.map((overview) => overview.destination.name) ?? []}
    onclose={() => (editing = undefined)}
  />
{/if}
