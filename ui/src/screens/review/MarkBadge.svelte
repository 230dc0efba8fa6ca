<script lang="ts">
  import { Badge } from '$components';
  import type { Mark } from '$lib/bindings';
  import { markLooks } from './marks.svelte';

  let { mark, compact }: { mark: Mark | null | undefined; compact?: boolean } = $props();
</script>

{#if mark?.status}
  {@const look = markLooks[mark.status]}
  <Badge {...look} label={compact ? `Marked: ${look.label}` : look.label} {compact} />
{/if}
