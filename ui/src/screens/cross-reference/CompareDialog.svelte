<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { untrack } from 'svelte';
  import { Button, Checkbox, Dialog, NumberField, SelectField } from '$components';
  import type { OpenLog } from '$lib/bindings';
  import { filterOf } from '$lib/filter';
  import { job } from '$lib/jobs.svelte';
  import PopulationField from '../review/PopulationField.svelte';
  import KeyFields from './KeyFields.svelte';

  let { opened, onclose }: { opened: OpenLog; onclose: () => void } = $props();

  const { log, suggested, comparison: last } = untrack(() => opened);
  const fields = log.fields.map(({ name, example }) => ({
    value: name,
    label: `${name} (${example.slice(0, 28)})`,
  }));
  const firstField = log.fields[0]?.name ?? '';
  const timeField = log.fields.find(({ is_time }) => is_time)?.name;

  let filter = $state.raw(last?.filter ?? filterOf());
  let keys = $state(structuredClone(last?.keys ?? (suggested ? [suggested] : [])));
  let ignoreCase = $state(last?.ignore_case ?? false);
  let byTime = $state(last ? !!last.time : !suggested && !!timeField);
  let theirs = $state(last?.time?.theirs ?? timeField ?? firstField);
  let tolerance = $state<number | null>(last?.time?.tolerance_seconds ?? 5);
  let offset = $state<number | null>(last?.time?.offset_hours ?? 0);

  function compare() {
    const time = byTime
      ? { theirs, tolerance_seconds: tolerance ?? 0, offset_hours: offset ?? 0 }
      : null;
    return job('Comparing', 'cross_reference', { filter, keys, ignore_case: ignoreCase, time });
  }
</script>

<Dialog
  title="Match the log with the evidence"
  description="Each entry is paired with at most one record."
  submit="Compare"
  wide
  disabled={!keys.length && !byTime}
  onsubmit={compare}
  {onclose}
>
  <PopulationField label="Records that the log should cover" bind:filter />
  {#each keys as pair, index (pair)}
    <KeyFields
      bind:pair={() => pair, (value) => (keys[index] = value)}
      {fields}
      onremove={() => keys.splice(index, 1)}
    />
  {/each}
  <div class="row">
    <Button small icon={Plus} onclick={() => keys.push({ theirs: firstField, ours: 'id' })}>
      Add a key
    </Button>
    {#if keys.length}<Checkbox bind:checked={ignoreCase}>Ignore upper and lower case</Checkbox>{/if}
  </div>
  <Checkbox bind:checked={byTime}>Match by time</Checkbox>
  {#if byTime}
    <div class="columns">
      <SelectField label="Time in the log" options={fields} bind:value={theirs} />
      <NumberField label="Tolerance, seconds" min={0} step="any" required bind:value={tolerance} />
      <NumberField
        label="Hours ahead of UTC"
        hint="If its times state no zone."
        min={-24}
        max={24}
        step="any"
        bind:value={offset}
      />
    </div>
  {/if}
</Dialog>
