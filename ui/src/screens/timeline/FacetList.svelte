<script lang="ts">
  import { Checkbox, Evidence, Loaded, TextField } from '$components';
  import { call } from '$lib/api';
  import { grouped } from '$lib/format';
  import { refine, view } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { visible } from '$lib/text';
  import { choosing, chosenValues, valueLabel, type FacetControl } from './facets';

  const MOST_LISTED = 50;

  let { control }: { control: FacetControl } = $props();

  let containing = $state('');

  const counts = query(() =>
    call('timeline_facet', view.filter, control.facet, containing, MOST_LISTED),
  );
  const chosen = $derived(chosenValues(view.filter, control));

  function toggle(value: string, on: boolean) {
    refine(choosing(control, on ? [...chosen, value] : chosen.filter((other) => other !== value)));
  }
</script>

<div class="facet stack tight">
  <TextField label="Find a value" hideLabel placeholder="Find a value" bind:value={containing} />
  <Loaded query={counts}>
    {#snippet children({ values, distinct })}
      <ul>
        {#each values as { value, label, count } (value)}
          {@const text = valueLabel(control.facet, value, label)}
          <li>
            <Checkbox checked={chosen.includes(value)} onchange={(on) => toggle(value, on)}>
              <span class="row">
                <span class="grow truncate" title={visible(text)}>
                  <Evidence {text} limit={200} />
                </span>
                <span class="number muted small">{grouped(count)}</span>
              </span>
            </Checkbox>
          </li>
        {:else}
          <li class="muted">No value matches.</li>
        {/each}
      </ul>
      {#if distinct > values.length}
        <p class="muted small">The {values.length} most common of {grouped(distinct)}</p>
      {/if}
    {/snippet}
  </Loaded>
</div>

<style>
  .facet {
    width: 320px;
    padding: var(--space-2);
  }

  ul {
    max-height: 320px;
    overflow-y: auto;
  }

  li > :global(label),
  li.muted,
  p {
    padding: var(--space-1) var(--space-2);
    border-radius: var(--radius);
  }

  li > :global(label:hover) {
    background: var(--hover);
  }
</style>
