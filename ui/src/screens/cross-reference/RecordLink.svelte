<script lang="ts">
  import { Evidence, IntegrityBadge } from '$components';
  import type { Row } from '$lib/bindings';
  import { formatTime, grouped } from '$lib/format';
  import { showRecord } from '$lib/navigation.svelte';

  let { row }: { row: Row } = $props();

  const about = $derived([row.time && formatTime(row.time), row.actor, row.action]);
</script>

<div class="row">
  <IntegrityBadge integrity={row.integrity} compact />
  <button type="button" class="link truncate" onclick={() => showRecord(row.key)}>
    <Evidence
      text={row.id ?? `Line ${grouped(row.line)}`}
      limit={200}
      unprotected={row.unprotected.includes('id')}
    />
  </button>
</div>
<p class="muted small"><Evidence text={about.filter(Boolean).join(' · ')} limit={200} /></p>
