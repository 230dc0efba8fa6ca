<!-- @component Offers to pin a public key that is dropped or opened, wherever the user is. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { call } from '$lib/api';
  import type { KeyFacts } from '$lib/bindings';
  import { divert } from '$lib/drop.svelte';
  import PinDialog from './PinDialog.svelte';
  import { pinning } from './pinning.svelte';

  const close = () => (pinning.request = undefined);

  // A key among other files came by the same route as they did, so it is not offered.
  divert(async (paths) => {
    const keys: KeyFacts[] = [];
    for (const path of paths) {
      const found = await call('read_key_file', path);
      if (!found) return paths;
      keys.push(...found);
    }
    pinning.request = { keys };
    return [];
  });

  onDestroy(close);
</script>

{#if pinning.request}
  {#key pinning.request}<PinDialog request={pinning.request} onclose={close} />{/key}
{/if}
