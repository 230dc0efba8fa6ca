<script lang="ts">
  import { Button, DateField } from '$components';
  import { DAY, formatStamp, parseDay } from '$lib/format';
  import { refine, view } from '$lib/navigation.svelte';

  let { onapply }: { onapply: () => void } = $props();

  const dayOf = (time: number) => formatStamp(time).slice(0, 10);
  const { from, until } = view.filter;

  let first = $state(from === null ? '' : dayOf(from));
  let last = $state(until === null ? '' : dayOf(until - 1));

  const [start, end] = $derived([parseDay(first), parseDay(last)]);
  const backwards = $derived(start !== null && end !== null && end < start);

  function choose(from: number | null, until: number | null) {
    refine({ from, until });
    onapply();
  }

  function apply(event: SubmitEvent) {
    event.preventDefault();
    choose(start, end === null ? null : end + DAY);
  }
</script>

<form class="stack" onsubmit={apply}>
  <div class="columns">
    <DateField label="First day" bind:value={first} />
    <DateField
      label="Last day"
      error={backwards ? 'This is before the first day' : ''}
      bind:value={last}
    />
  </div>
  <div class="row">
    <p class="grow muted small">Days are in UTC.</p>
    <Button variant="quiet" onclick={() => choose(null, null)}>Any date</Button>
    <Button type="submit" variant="primary" disabled={backwards}>Apply</Button>
  </div>
</form>

<style>
  form {
    width: 320px;
    padding: var(--space-3);
  }
</style>
