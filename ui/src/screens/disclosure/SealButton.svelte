<script lang="ts">
  import Stamp from '@lucide/svelte/icons/stamp';
  import { Button } from '$components';
  import type { Filter } from '$lib/bindings';
  import { partsInUse } from '$lib/filter';
  import { disclose } from './draft.svelte';

  let { filter }: { filter: Filter } = $props();
</script>

<Button
  icon={Stamp}
  title="Hand these records over, with fields withheld"
  onclick={() => disclose(partsInUse(filter).length ? 'timeline' : 'case')}
>
  Seal
</Button>
