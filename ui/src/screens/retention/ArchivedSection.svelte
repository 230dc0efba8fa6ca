<script lang="ts">
  import ArchiveRestore from '@lucide/svelte/icons/archive-restore';
  import { Button, Dialog, Section } from '$components';
  import type { ArchivedFile, Assessment, PlannedFile } from '$lib/bindings';
  import { countOf, formatDate } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { toast } from '$lib/toasts.svelte';
  import VerdictSummary from '../verdict/VerdictSummary.svelte';
  import FileTable from './FileTable.svelte';

  let { archived }: { archived: ArchivedFile[] } = $props();

  const files = $derived(archived.map(({ file }) => file));
  const dates = $derived(new Map(archived.map((it) => [it.file.file, formatDate(it.archived_at)])));
  let checked = $state.raw<Assessment>();

  async function restore(chosen: PlannedFile[]) {
    const ids = chosen.map(({ file }) => file);
    await job('Restoring', 'restore_files', ids);
    toast(`Restored ${countOf(ids.length, 'file')}`);
  }
</script>

<Section
  title="Archived"
  description="The verdict and the timeline leave these out, and say so."
  flush
>
  {#snippet actions()}
    <Button small onclick={async () => (checked = await job('Checking', 'check_with_archived'))}>
      Check with the archive
    </Button>
    <Button small icon={ArchiveRestore} onclick={() => restore(files)}>Restore all</Button>
  {/snippet}
  <FileTable {files} heading="Archived">
    {#snippet cell(file)}
      <div class="row">
        <span class="grow">{dates.get(file.file)}, as {file.verdict}</span>
        <Button small onclick={() => restore([file])}>Restore</Button>
      </div>
    {/snippet}
  </FileTable>
</Section>

{#if checked}
  <Dialog
    title="Active and archived evidence together"
    description="The archived files were fetched, matched to their SHA-256 and checked again."
    wide
    onclose={() => (checked = undefined)}
  >
    <VerdictSummary assessment={checked} />
  </Dialog>
{/if}
