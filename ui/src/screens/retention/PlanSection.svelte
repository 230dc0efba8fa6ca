<script lang="ts">
  import Archive from '@lucide/svelte/icons/archive';
  import CircleX from '@lucide/svelte/icons/circle-x';
  import Clock from '@lucide/svelte/icons/clock';
  import Scale from '@lucide/svelte/icons/scale';
  import Send from '@lucide/svelte/icons/send';
  import { Badge, Button, Dialog, Evidence, Section } from '$components';
  import type { Disposition, PlannedFile, RetentionOverview } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import type { Look } from '$lib/looks';
  import { visible } from '$lib/text';
  import { toast } from '$lib/toasts.svelte';
  import FileTable from './FileTable.svelte';
  import { storeInWords } from './words';

  const LOOKS: Record<Disposition, Look> = {
    archive: { label: 'Archive', icon: Archive, tone: 'info' },
    active: { label: 'Keep', icon: Clock, tone: 'neutral' },
    held: { label: 'Keep', icon: Scale, tone: 'flag' },
    faulty: { label: 'Keep', icon: CircleX, tone: 'bad' },
    undelivered: { label: 'Keep', icon: Send, tone: 'warn' },
  };

  let { overview }: { overview: RetentionOverview } = $props();

  const { plan, store, store_enabled } = $derived(overview);
  const due = $derived(plan.files.filter((file) => file.disposition === 'archive'));
  const kept = $derived(plan.files.filter((file) => file.disposition !== 'archive'));
  /** What the user was shown, which is all that a run may take. */
  let confirming = $state<PlannedFile[]>();

  async function run(files: PlannedFile[]) {
    const ids = files.map(({ file }) => file);
    confirming = undefined;
    const { summary, kept } = await job('Archiving', 'run_archive', ids);
    toast(visible(summary));
    for (const file of kept) toast(visible(`Kept ${file.name}: ${file.reason}`), { tone: 'warn' });
  }
</script>

<Section title="What a run would do" description={plan.summary} flush>
  {#snippet actions()}
    <Button
      variant="primary"
      icon={Archive}
      disabled={!due.length || !store_enabled}
      onclick={() => (confirming = due)}
    >
      Archive…
    </Button>
  {/snippet}
  <FileTable files={[...due, ...kept]} heading="Outcome">
    {#snippet cell(file)}
      <div class="row">
        <Badge {...LOOKS[file.disposition]} /><span class="muted">
          <Evidence text={file.reason} />
        </span>
      </div>
    {/snippet}
  </FileTable>
</Section>

{#if confirming && store}
  {@const files = confirming}
  <Dialog
    title="Archive {countOf(files.length, 'file')}?"
    submit="Archive and remove"
    onsubmit={() => void run(files)}
    onclose={() => (confirming = undefined)}
  >
    <p>
      Each file is copied to <Evidence text={storeInWords(store)} />, read back, and checked by its
      SHA-256.
    </p>
    <p>
      Only then do they leave the case. If any copy fails, they all stay. Notes and the records'
      hashes stay too, and you can restore the files at any time.
    </p>
  </Dialog>
{/if}
