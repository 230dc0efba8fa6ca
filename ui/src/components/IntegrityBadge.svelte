<script lang="ts">
  import type { Integrity } from '$lib/bindings';
  import { integrityLooks } from '$lib/looks';
  import Badge from './Badge.svelte';

  let { integrity, compact }: { integrity: Integrity; compact?: boolean } = $props();

  const look = $derived(integrityLooks[integrity]);
</script>

<Badge {...look} title={look.meaning} {compact} />
