<script lang="ts">
  import { DateField, Dialog, SelectField } from '$components';
  import { call } from '$lib/api';
  import { filterOf } from '$lib/filter';
  import { query } from '$lib/query.svelte';
  import { periodsBetween } from './periods';

  const OTHER = 'other';

  let { value = $bindable() }: { value: string } = $props();

  let range = $state<{ first: string; last: string } | null>(null);

  const whole = query(() => call('timeline_summary', filterOf()));
  const options = $derived.by(() => {
    const { first_time: first, last_time: last } = whole.value ?? {};
    const seen = first != null && last != null ? periodsBetween(first, last) : [];
    const offered = [{ value: 'all', label: 'All dates' }, ...seen];
    const typed = offered.some((one) => one.value === value)
      ? []
      : [{ value, label: value.replace('..', ' to ') }];
    return [...offered, ...typed, { value: OTHER, label: 'Other dates…' }];
  });

  function choose(chosen: string) {
    if (chosen === OTHER) range = { first: '', last: '' };
    else value = chosen;
  }

  function useRange(first: string, last: string) {
    if (last < first) throw new Error('The last day comes before the first.');
    value = `${first}..${last}`;
  }
</script>

<SelectField label="Period" {options} bind:value={() => (range ? OTHER : value), choose} />

{#if range}
  {@const { first, last } = range}
  <Dialog
    title="Choose dates"
    description="Both days are included."
    submit="Use these dates"
    onsubmit={() => useRange(first.trim(), last.trim())}
    onclose={() => (range = null)}
  >
    <div class="columns">
      <DateField label="First day" required bind:value={range.first} />
      <DateField label="Last day" required bind:value={range.last} />
    </div>
  </Dialog>
{/if}
