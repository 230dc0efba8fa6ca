<script lang="ts">
  import { Button } from '$components';
  import type { Assessment, Finding } from '$lib/bindings';
  import { disclose, subjectOf } from './draft.svelte';

  let { bundle, finding }: { bundle: Assessment; finding: Finding } = $props();
</script>

{#if finding.code === 'sealed' && bundle.verdict !== 'broken'}
  <Button small onclick={() => disclose(subjectOf(bundle).id)}>Withhold more and pass it on</Button>
{/if}
