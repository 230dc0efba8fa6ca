<script lang="ts">
  import { NumberField, SelectField } from '$components';
  import type { ActivePeriod } from '$lib/bindings';

  const UNITS = [
    { value: 'days', label: 'days' },
    { value: 'years', label: 'years' },
  ] as const;

  let { period = $bindable() }: { period: ActivePeriod } = $props();
</script>

<NumberField
  label="Keep for"
  min={1}
  required
  bind:value={() => period.count || null, (count) => (period.count = count ?? 0)}
/>
<SelectField label="Unit" options={UNITS} bind:value={period.unit} />
