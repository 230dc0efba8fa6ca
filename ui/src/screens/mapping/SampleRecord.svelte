<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { Button, Section } from '$components';
  import type { MappingPreview } from '$lib/bindings';
  import HashProof from '../record/HashProof.svelte';

  let { preview, inspected = $bindable() }: { preview: MappingPreview; inspected: number } =
    $props();
</script>

<Section title="Sample record {inspected + 1} of {preview.records}">
  {#snippet actions()}
    <Button
      small
      variant="quiet"
      icon={ChevronLeft}
      label="Previous sample"
      disabled={inspected === 0}
      onclick={() => inspected--}
    />
    <Button
      small
      variant="quiet"
      icon={ChevronRight}
      label="Next sample"
      disabled={inspected + 1 >= preview.records}
      onclick={() => inspected++}
    />
  {/snippet}
  <HashProof inspection={preview.inspection} />
</Section>
