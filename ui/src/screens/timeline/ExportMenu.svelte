<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { Menu } from '$components';
  import type { ExportFormat } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { view } from '$lib/navigation.svelte';
  import { toast } from '$lib/toasts.svelte';

  const FORMATS: { format: ExportFormat; label: string; detail: string }[] = [
    { format: 'csv', label: 'CSV', detail: 'for a spreadsheet' },
    { format: 'json', label: 'JSON', detail: 'as the producer wrote it' },
    { format: 'jsonl', label: 'JSON Lines', detail: 'the same, one record a line' },
  ];

  let { disabled }: { disabled: boolean } = $props();

  async function save(format: ExportFormat) {
    const { summary } = await job('Exporting', 'export_records', view.filter, format);
    toast(`Exported ${countOf(summary.total, 'record')}`);
  }
</script>

<Menu
  icon={Download}
  {disabled}
  items={FORMATS.map(({ format, ...item }) => ({ ...item, run: () => save(format) }))}
>
  Export
</Menu>
