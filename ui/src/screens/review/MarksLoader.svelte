<!-- @component Keeps the shared list of marks fresh. It draws nothing. -->
<script lang="ts">
  import { call } from '$lib/api';
  import { query } from '$lib/query.svelte';
  import { marks } from './marks.svelte';

  const loaded = query(() => call('marks'));

  $effect(() => {
    marks.all = loaded.value ?? [];
  });
</script>
