<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { untrack } from 'svelte';
  import { Button, Choice, Dialog, TextField } from '$components';
  import { call } from '$lib/api';
  import type { ActivePeriod, RetentionPolicy } from '$lib/bindings';
  import PeriodFields from './PeriodFields.svelte';
  import { periodInWords } from './words';

  const PRESETS: ActivePeriod[] = [
    { unit: 'days', count: 90 },
    { unit: 'years', count: 1 },
    { unit: 'years', count: 7 },
  ];
  const CHOICES = ['Off', ...PRESETS.map(periodInWords), 'Custom'];

  let { policy, onclose }: { policy: RetentionPolicy; onclose: () => void } = $props();

  const saved = untrack(() => structuredClone(policy));
  const savedName = saved.period ? periodInWords(saved.period) : 'Off';
  let choice = $state(CHOICES.includes(savedName) ? savedName : 'Custom');
  let custom = $state<ActivePeriod>(saved.period ?? { unit: 'days', count: 180 });
  const overrides = $state(saved.overrides);

  function save() {
    const preset = PRESETS.find((period) => periodInWords(period) === choice);
    const period = choice === 'Custom' ? custom : (preset ?? null);
    return call('set_retention', { period, overrides });
  }
</script>

<Dialog
  title="Active period"
  description="How long a record stays in the case after its event. Saving this removes nothing."
  submit="Save"
  onsubmit={save}
  {onclose}
>
  <Choice
    label="Active period"
    hideLabel
    options={CHOICES.map((label) => ({ value: label, label }))}
    bind:value={choice}
  />
  {#if choice === 'Custom'}<div class="columns"><PeriodFields bind:period={custom} /></div>{/if}
  {#if choice !== 'Off'}
    {#each overrides as override, index (override)}
      <div class="override">
        <TextField label="Entity type" required bind:value={override.entity_type} />
        <PeriodFields bind:period={override.period} />
        <Button
          variant="quiet"
          icon={X}
          label="Remove this override"
          onclick={() => overrides.splice(index, 1)}
        />
      </div>
    {/each}
    <div>
      <Button
        small
        icon={Plus}
        onclick={() => overrides.push({ entity_type: '', period: { unit: 'years', count: 7 } })}
      >
        Add a period for one entity type
      </Button>
    </div>
  {/if}
</Dialog>

<style>
  .override {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 1fr) minmax(0, 1fr) auto;
    align-items: end;
    gap: var(--space-2);
  }
</style>
