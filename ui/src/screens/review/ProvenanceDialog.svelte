<script lang="ts">
  import { untrack } from 'svelte';
  import { Dialog, NumberField, TextField } from '$components';
  import type { ImportDelivery } from '$lib/bindings';
  import { job } from '$lib/jobs.svelte';

  let { delivery, onclose }: { delivery: ImportDelivery; onclose: () => void } = $props();

  const EMPTY = { sender: '', system: '', received: '', query: '', expected_count: null };
  const stated = $state({ ...(untrack(() => delivery.provenance) ?? EMPTY) });
  const files = $derived(delivery.files.map(({ id }) => id));
</script>

<Dialog
  title="Where this evidence came from"
  description="Record what you were told. A count that differs does not change the verdict."
  submit="Save"
  onsubmit={() => job('Counting the records', 'record_provenance', files, stated)}
  {onclose}
>
  <div class="columns">
    <TextField label="Sent by" bind:value={stated.sender} />
    <TextField label="Source system" bind:value={stated.system} />
  </div>
  <div class="columns">
    <TextField label="Received" placeholder="YYYY-MM-DD" bind:value={stated.received} />
    <NumberField label="Expected records" min={0} step={1} bind:value={stated.expected_count} />
  </div>
  <TextField
    label="Query or export settings"
    hint="Include the period and its time zone."
    rows={3}
    mono
    bind:value={stated.query}
  />
</Dialog>
