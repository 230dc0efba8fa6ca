<script lang="ts">
  import type { Integrity } from '$lib/bindings';
  import { grouped } from '$lib/format';
  import { integrityLooks, worstFirst } from '$lib/looks';
  import Badge from './Badge.svelte';

  let { counts }: { counts: Partial<Record<Integrity, number>> } = $props();
</script>

<span class="row tight wrap">
  {#each worstFirst as integrity (integrity)}
    {@const { label, icon, tone, meaning } = integrityLooks[integrity]}
    {#if counts[integrity]}
      <Badge
        label="{grouped(counts[integrity])} {label.toLowerCase()}"
        {icon}
        {tone}
        title={meaning}
      />
    {/if}
  {/each}
</span>
