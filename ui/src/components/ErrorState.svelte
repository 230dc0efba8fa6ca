<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { messageOf } from '$lib/api';
  import Button from './Button.svelte';
  import EmptyState from './EmptyState.svelte';
  import Evidence from './Evidence.svelte';

  let { error, retry }: { error: unknown; retry: () => void } = $props();
</script>

<EmptyState icon={TriangleAlert} tone="bad" title="This could not be shown">
  <span role="alert"><Evidence text={messageOf(error)} lines /></span>
  {#snippet actions()}<Button onclick={retry}>Try again</Button>{/snippet}
</EmptyState>
