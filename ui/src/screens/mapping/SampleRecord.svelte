<script lang="ts">
  import { Section, Stepper } from '$components';
  import type { MappingPreview } from '$lib/bindings';
  import HashProof from '../record/HashProof.svelte';

  let { preview, inspected = $bindable() }: { preview: MappingPreview; inspected: number } =
    $props();
</script>

<Section title="Sample record {inspected + 1} of {preview.records}">
  {#snippet actions()}
    <Stepper
      what="sample"
      hasPrevious={inspected > 0}
      hasNext={inspected + 1 < preview.records}
      onstep={(by) => (inspected += by)}
    />
  {/snippet}
  <HashProof inspection={preview.inspection} />
</Section>
