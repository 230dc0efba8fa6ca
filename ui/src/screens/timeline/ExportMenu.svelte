<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { Menu } from '$components';
  import { call } from '$lib/api';
  import type { ExportFormat } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { view } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { toast } from '$lib/toasts.svelte';

  const FORMATS: { format: ExportFormat; label: string; detail: string }[] = [
    { format: 'csv', label: 'CSV', detail: 'for a spreadsheet' },
    { format: 'json', label: 'JSON', detail: 'as the producer wrote it' },
    { format: 'jsonl', label: 'JSON Lines', detail: 'the same, one record a line' },
    { format: 'cef', label: 'CEF', detail: 'for a SIEM' },
  ];

  let { disabled }: { disabled: boolean } = $props();

  const hasArchived = query(() => call('has_archived'));
  const active = FORMATS.map(({ format, ...item }) => ({
    ...item,
    run: () => save(format, false),
  }));
  const spanning = FORMATS.map(({ format, label }, index) => ({
    label: `${label}, with the archive`,
    group: index ? undefined : '',
    run: () => save(format, true),
  }));

  async function save(format: ExportFormat, withArchive: boolean) {
    const { summary } = await job('Exporting', 'export_records', view.filter, format, withArchive);
    const without = summary.archived_files ? ', without the archived ones' : '';
    toast(`Exported ${countOf(summary.total, 'record')}${without}`);
  }
</script>

<Menu
  icon={Download}
  disabled={disabled && !hasArchived.value}
  items={hasArchived.value ? [...active, ...spanning] : active}
>
  Export
</Menu>
