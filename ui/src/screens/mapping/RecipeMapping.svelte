<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { Button, Callout, Evidence, Section, SelectField } from '$components';
  import type { MappingPreview, RecipeSketch } from '$lib/bindings';
  import { countOf, grouped } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import type { Draft } from './draft.svelte';
  import PartField from './PartField.svelte';
  import RecipeBuilder from './RecipeBuilder.svelte';

  let { draft, preview }: { draft: Draft; preview: MappingPreview } = $props();

  const BUDGETS = [
    { value: 60, label: '1 minute' },
    { value: 600, label: '10 minutes' },
    { value: 3600, label: '1 hour' },
  ];

  let seconds = $state(60);
  let isFruitless = $state(false);
  let sketch = $state.raw<RecipeSketch>();

  const { fields, recipe, matching, records } = $derived(preview);
  const link = $derived(fields.find(({ parts }) => parts.includes('link'))?.name);
  const storesHashes = $derived(fields.some(({ parts }) => parts.includes('hash')));
  const isBuilding = $derived(!!sketch && recipe !== null && draft.isChanged);
  // Where only the next record holds a hash, nothing can confirm the last.
  const fitsAll = $derived(matching > 0 && matching >= records - (storesHashes ? 0 : 1));

  async function search() {
    const searched = draft;
    isFruitless = false;
    const toml = await job(
      'Searching for the recipe',
      'search_for_recipe',
      searched.log.format,
      searched.toml,
      seconds,
    );
    isFruitless = toml === null;
    if (toml !== null) [searched.toml, sketch] = [toml, undefined];
  }

  async function build(next: RecipeSketch) {
    await draft.edit({ kind: 'recipe', sketch: next });
    sketch = next;
  }

  function startBuilding() {
    const content = fields.filter(
      ({ is_top_level, parts }) =>
        is_top_level && !parts.includes('hash') && !parts.includes('link'),
    );
    const names = content.map(({ name }) => name);
    return build({
      fields: names,
      json: null,
      separator: '|',
      link: 'before',
      algorithm: 'sha256',
    });
  }
</script>

<div class="stack">
  <Section title="Recipe">
    {#if link === undefined}
      <Callout tone="warn" title="No hash chain was found">
        If the records do hold the hash of the one before, choose that field below.
      </Callout>
    {:else if recipe === null}
      <Callout tone="warn" title="No recipe was found">
        The hashes may be made with a secret key, or from data that the export leaves out.
      </Callout>
    {:else}
      <Callout
        tone={fitsAll ? 'info' : matching ? 'warn' : 'bad'}
        title="It fits {grouped(matching)} of {countOf(records, 'sample record')}"
      >
        <Evidence text={recipe} />
      </Callout>
    {/if}
    {#if sketch && isBuilding}
      <RecipeBuilder {sketch} {fields} onchange={build} />
    {/if}
    <div class="fields row wrap">
      <SelectField label="Search for up to" options={BUDGETS} bind:value={seconds} />
      <Button icon={Search} disabled={link === undefined} onclick={search}>Search again</Button>
      {#if !isBuilding}
        <Button disabled={link === undefined} onclick={startBuilding}>Build by hand</Button>
      {/if}
    </div>
    {#if isFruitless}
      <p class="small muted" role="status">
        The search found no recipe. Ask the sender how the hashes are made.
      </p>
    {/if}
  </Section>

  <Section title="Chain">
    <div class="columns">
      <PartField {draft} {fields} part="link" label="Previous hash" />
      <PartField {draft} {fields} part="hash" label="Own hash" disabled={link === undefined} />
      <PartField {draft} {fields} part="chain" label="A chain for each" none="Whole log" />
    </div>
  </Section>
</div>
