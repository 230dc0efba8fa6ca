<script lang="ts">
  import Clock from '@lucide/svelte/icons/clock';
  import { Button, Dialog, Evidence, Field, TextField } from '$components';
  import { call } from '$lib/api';
  import type { Office } from '$lib/bindings';
  import { query } from '$lib/query.svelte';
  import { visible } from '$lib/text';

  const office = query(() => call('office'));

  let draft = $state<Office | null>(null);
</script>

{#if office.value}
  {@const current = office.value}
  {@const summary = visible(`${current.time_zone}, ${current.hours}`)}
  <Field label="Office hours">
    {#snippet children({ id })}
      <Button
        {id}
        icon={Clock}
        aria-label="Office hours: {summary}"
        onclick={() => (draft = { ...current })}
      >
        <Evidence text={summary} limit={60} />
      </Button>
    {/snippet}
  </Field>
{/if}

{#if draft}
  {@const { time_zone, hours } = draft}
  <Dialog
    title="Time zone and office hours"
    description="Those of the organisation under audit. The case keeps them."
    submit="Save"
    onsubmit={() => call('set_office', { time_zone, hours })}
    onclose={() => (draft = null)}
  >
    <TextField
      label="Time zone"
      hint="Periods start at midnight here. Write UTC, Europe/Berlin or +05:30."
      required
      bind:value={draft.time_zone}
    />
    <TextField
      label="Office hours"
      hint="A change made outside them is an anomaly. Write them like Mon-Fri 07:00-19:00."
      required
      bind:value={draft.hours}
    />
  </Dialog>
{/if}
