<script lang="ts">
  import { verdictLook, type Judged } from '$lib/looks';
  import Badge from './Badge.svelte';

  let { of, compact }: { of: Judged; compact?: boolean } = $props();
</script>

<Badge {...verdictLook(of)} {compact} />
