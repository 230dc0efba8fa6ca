<!-- @component Narrows the list by one column: by a comparison, or by ticking its values. -->
<script lang="ts">
  import { Button, Evidence, Loaded, SelectField, TextField } from '$components';
  import { messageOf } from '$lib/api';
  import type { FieldOperator } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { query } from '$lib/query.svelte';
  import { arrangement } from './arrangement.svelte';
  import { TIME, titleOf } from './columns';
  import { addCondition, changeConditions, changeList } from './conditions';
  import DateRange from './DateRange.svelte';
  import type { Listing } from './listing.svelte';
  import ValueList from './ValueList.svelte';

  const MOST_LISTED = 50;
  const TESTS: { value: FieldOperator; label: string }[] = [
    { value: '~', label: 'contains' },
    { value: '!~', label: 'does not contain' },
    { value: '=', label: 'is' },
    { value: '!=', label: 'is not' },
    { value: '>', label: 'is more than' },
    { value: '>=', label: 'is at least' },
    { value: '<', label: 'is less than' },
    { value: '<=', label: 'is at most' },
  ];
  const sums = new Intl.NumberFormat('en-US', { maximumFractionDigits: 4 });

  let { column, list, ondone }: { column: string; list: Listing; ondone: () => void } = $props();

  let picked = $state<FieldOperator | null>(null);
  let value = $state('');
  let containing = $state('');
  let error = $state('');

  const found = query(() =>
    column === TIME
      ? null
      : job('Listing the values', 'timeline_values', list.filter, column, containing, MOST_LISTED),
  );
  const isNumeric = $derived(!!found.value && found.value.numbers > found.value.others);
  const operator = $derived(picked ?? (isNumeric ? '>' : '~'));
  const own = $derived(list.conditions.filter(({ field }) => field === column));
  const chosen = $derived(own.find((one) => one.operator === 'in')?.values ?? []);

  async function apply(event: SubmitEvent) {
    event.preventDefault();
    const [field, done] = [column, ondone];
    try {
      await addCondition({ field, operator, values: [value.trim()] });
    } catch (failure) {
      error = messageOf(failure);
      return;
    }
    arrangement().show(field, true);
    done();
  }

  function toggle(one: string, on: boolean) {
    arrangement().show(column, true);
    return changeList(column, 'in', (all) => [
      ...all.filter((it) => it !== one),
      ...(on ? [one] : []),
    ]);
  }

  async function clear() {
    const [field, done] = [column, ondone];
    await changeConditions((all) => all.filter((one) => one.field !== field));
    done();
  }
</script>

{#if column === TIME}
  <DateRange {list} onapply={ondone} />
{:else}
  <div class="column stack" role="group" aria-label="Column filter">
    <form class="stack tight" onsubmit={apply}>
      <strong class="truncate"><Evidence text={titleOf(column)} limit={200} /></strong>
      <div class="row">
        <SelectField
          label="Test"
          hideLabel
          options={TESTS}
          bind:value={() => operator, (one) => (picked = one)}
        />
        <div class="grow">
          <TextField
            label="Value"
            hideLabel
            placeholder={operator.endsWith('=') && !/[<>]/.test(operator) ? 'empty' : ''}
            bind:value
          />
        </div>
        <Button type="submit" variant="primary">Apply</Button>
      </div>
      {#if error}<p class="small toned" data-tone="bad" role="alert">
          <Evidence text={error} />
        </p>{/if}
    </form>
    <Loaded query={found}>
      {#snippet children(answer)}
        {#if answer}
          {#if answer.range && isNumeric}
            <dl class="figures columns small">
              <div>
                <dt>Sum</dt>
                <dd>{sums.format(answer.sum)}</dd>
              </div>
              <div>
                <dt>Least</dt>
                <dd class="truncate"><Evidence text={answer.range[0]} /></dd>
              </div>
              <div>
                <dt>Greatest</dt>
                <dd class="truncate"><Evidence text={answer.range[1]} /></dd>
              </div>
            </dl>
            {#if answer.others}
              <p class="small toned" data-tone="warn">
                {countOf(answer.others, 'record has', 'records have')} a value that is not a number, which
                the sum and a comparison pass over.
              </p>
            {/if}
          {/if}
          <div class="stack tight">
            <TextField
              label="Find a value"
              hideLabel
              placeholder="Find a value"
              bind:value={containing}
            />
            <ValueList
              values={answer.values}
              distinct={answer.distinct}
              {chosen}
              labelOf={({ value }) => value || '(empty)'}
              ontoggle={toggle}
            />
          </div>
        {/if}
      {/snippet}
    </Loaded>
    {#if own.length}<Button small onclick={clear}>Clear this column’s filter</Button>{/if}
  </div>
{/if}

<style>
  .column {
    --list-height: 170px;
    width: 380px;
    padding: var(--space-3);
  }

  .figures {
    padding: var(--space-2);
    border-radius: var(--radius);
    background: var(--sunken);
    font-variant-numeric: tabular-nums;
    overflow-wrap: anywhere;
  }

  dt {
    color: var(--text-muted);
  }
</style>
