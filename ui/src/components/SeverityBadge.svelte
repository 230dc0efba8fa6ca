<script lang="ts">
  import type { Severity } from '$lib/bindings';
  import { severityLooks } from '$lib/looks';
  import Badge from './Badge.svelte';

  let { severity, compact }: { severity: Severity; compact?: boolean } = $props();
</script>

<Badge {...severityLooks[severity]} {compact} />
