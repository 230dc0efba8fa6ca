<script lang="ts">
  import Bookmark from '@lucide/svelte/icons/bookmark';
  import { Dialog, Menu, TextField, type MenuItem } from '$components';
  import { call } from '$lib/api';
  import type { Filter } from '$lib/bindings';
  import { showRecords } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { toast } from '$lib/toasts.svelte';

  let { filter }: { filter: Filter } = $props();

  const views = query(() => call('saved_views'));
  /** The name being typed, while the dialog is open. */
  let name = $state<string | null>(null);

  const isTaken = $derived(views.value?.some((view) => view.name === name?.trim()));
  const items: MenuItem[] = $derived([
    { label: 'Save this view…', run: () => (name = '') },
    ...(views.value ?? []).map((view, index) => ({
      label: view.name,
      group: index ? undefined : 'Saved views',
      run: () => showRecords(view.filter, view.name),
    })),
  ]);

  async function save() {
    await call('save_view', name ?? '', filter);
    toast('Saved the view');
  }
</script>

<Menu icon={Bookmark} label="Saved views" {items} />

{#if name !== null}
  <Dialog
    title="Save this view"
    description="The filters and the search are kept in the case. You can also sample or cross-reference a view."
    submit={isTaken ? 'Replace' : 'Save'}
    onsubmit={save}
    onclose={() => (name = null)}
  >
    <TextField label="Name" required bind:value={name} />
  </Dialog>
{/if}
