<script lang="ts">
  import { Button, Callout, Loaded, Section, Tabs, TextField } from '$components';
  import { call, messageOf } from '$lib/api';
  import { query } from '$lib/query.svelte';
  import { toast } from '$lib/toasts.svelte';
  import ColumnMapping from './ColumnMapping.svelte';
  import { shown, type Draft } from './draft.svelte';
  import RecipeMapping from './RecipeMapping.svelte';
  import SampleRecord from './SampleRecord.svelte';

  let { draft }: { draft: Draft } = $props();

  const TABS = [
    { value: 'columns', label: 'Columns' },
    { value: 'recipe', label: 'Hash recipe' },
    { value: 'text', label: 'Profile text' },
  ] as const;

  let inspected = $state(0);

  const preview = query(() => call('preview_profile', draft.log.format, draft.toml, inspected));
  const mistake = $derived(preview.error ? messageOf(preview.error) : undefined);

  function write(text: string) {
    const edited = draft;
    edited.toml = text;
  }

  async function exportProfile() {
    await call('export_profile', draft.toml);
    toast('Exported the profile');
  }
</script>

<Tabs label="Parts of the profile" tabs={TABS} bind:value={shown.tab}>
  {#if shown.tab === 'text'}
    <div class="beside">
      <Section title="Profile">
        {#snippet actions()}
          <Button small onclick={async () => write(await call('open_profile'))}>Open…</Button>
          <Button small disabled={!!mistake} onclick={exportProfile}>Export…</Button>
        {/snippet}
        <TextField
          label="Profile text"
          hideLabel
          mono
          rows={19}
          error={mistake}
          bind:value={() => draft.toml, write}
        />
      </Section>
      {#if preview.value}<SampleRecord preview={preview.value} bind:inspected />{/if}
    </div>
  {:else if mistake}
    <Callout tone="bad" title="The profile text has a mistake">
      {mistake}
      {#snippet actions()}
        <Button small onclick={() => (shown.tab = 'text')}>Correct it</Button>
      {/snippet}
    </Callout>
  {:else}
    <Loaded query={preview}>
      {#snippet children(preview)}
        {#if shown.tab === 'columns'}
          <ColumnMapping {draft} {preview} />
        {:else}
          <div class="beside">
            <RecipeMapping {draft} {preview} />
            <SampleRecord {preview} bind:inspected />
          </div>
        {/if}
      {/snippet}
    </Loaded>
  {/if}
</Tabs>

<style>
  .beside {
    display: grid;
    grid-template-columns: minmax(0, 6fr) minmax(0, 5fr);
    gap: var(--space-4);
    align-items: start;
  }
</style>
