<script lang="ts">
  import { Callout } from '$components';
  import type { SealedSource } from '$lib/bindings';

  let { sources }: { sources: SealedSource[] } = $props();

  const verdict = $derived(
    ['broken', 'inconclusive'].find((bad) => sources.some((source) => source.verdict === bad)),
  );
</script>

{#if verdict}
  <Callout tone={verdict === 'broken' ? 'bad' : 'warn'} title="This evidence is {verdict}">
    The bundle will say so, and will never verify as intact.
  </Callout>
{/if}
