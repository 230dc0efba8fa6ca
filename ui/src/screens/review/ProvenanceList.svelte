<script lang="ts">
  import { Badge, Button, Capped, Evidence, Section } from '$components';
  import type { ImportDelivery } from '$lib/bindings';
  import { filesInBrief, formatTime, grouped } from '$lib/format';
  import { toneIcons } from '$lib/looks';
  import { visible } from '$lib/text';
  import ProvenanceDialog from './ProvenanceDialog.svelte';

  let { deliveries }: { deliveries: ImportDelivery[] } = $props();

  let editing = $state.raw<ImportDelivery | null>(null);

  const title = ({ files }: ImportDelivery) => visible(filesInBrief(files.map(({ name }) => name)));

  function facts({ provenance, reconciliation, records, recorded_by }: ImportDelivery) {
    const all = {
      'Sent by': provenance?.sender,
      'Source system': provenance?.system,
      Received: provenance?.received,
      Query: provenance?.query,
      Count: reconciliation ?? `${grouped(records ?? 0)}; no count was expected.`,
      'Recorded by': recorded_by,
    };
    return Object.entries(all).filter(([, text]) => text);
  }
</script>

<Capped items={deliveries.toReversed()} first={20}>
  {#snippet children(shown)}
    {#each shown as delivery, index (index)}
      <Section
        title={title(delivery)}
        description="Imported {formatTime(delivery.files[0]?.imported_at ?? '')}"
      >
        {#snippet actions()}
          {#if delivery.is_reconciled !== null}
            {@const tone = delivery.is_reconciled ? 'good' : 'warn'}
            <Badge
              label={delivery.is_reconciled ? 'Count agrees' : 'Count differs'}
              {tone}
              icon={toneIcons[tone]}
            />
          {/if}
          <Button small onclick={() => (editing = delivery)}>
            {delivery.provenance ? 'Change…' : 'Record provenance…'}
          </Button>
        {/snippet}
        {#if delivery.provenance}
          <dl class="facts">
            {#each facts(delivery) as [label, text] (label)}
              <dt>{label}</dt>
              <dd><Evidence {text} lines /></dd>
            {/each}
          </dl>
        {:else}
          <p class="muted">
            Who sent it, when, from which query, and how many records it should hold.
          </p>
        {/if}
      </Section>
    {/each}
  {/snippet}
</Capped>

{#if editing}<ProvenanceDialog delivery={editing} onclose={() => (editing = null)} />{/if}
