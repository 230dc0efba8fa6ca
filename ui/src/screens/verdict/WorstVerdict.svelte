<script lang="ts">
  import { VerdictBadge } from '$components';
  import { call } from '$lib/api';
  import { query } from '$lib/query.svelte';

  const verdicts = query(() => call('verdicts'));
</script>

{#if verdicts.value?.bundles.length}<VerdictBadge of={verdicts.value.whole} compact />{/if}
