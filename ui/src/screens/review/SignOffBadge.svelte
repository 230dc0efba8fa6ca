<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { Badge } from '$components';
  import { call } from '$lib/api';
  import { query } from '$lib/query.svelte';

  const signOffs = query(() => call('sign_offs'));
</script>

{#if signOffs.value?.some(({ is_replaced, stale }) => !is_replaced && stale.length)}
  <Badge label="A sign-off is stale" tone="warn" icon={TriangleAlert} compact />
{/if}
