<!-- @component Chooses or makes the key with which the user signs. -->
<script lang="ts" module>
  import type { OwnKey } from '$lib/bindings';
  import { Remembered } from '$lib/remembered.svelte';

  /** One choice serves both reports and sealed bundles. */
  export const ownKey = new Remembered<OwnKey>();
</script>

<script lang="ts">
  import { Button, Evidence } from '$components';
  import { call } from '$lib/api';
  import { fileName } from '$lib/format';
  import Fingerprint from './Fingerprint.svelte';

  async function use(command: 'choose_own_key' | 'make_own_key') {
    ownKey.value = await call(command);
  }
</script>

<div class="stack tight">
  <div class="row">
    <span class="grow">
      {#if ownKey.value}Signed with <Evidence text={fileName(ownKey.value.path)} />
      {:else}Your private key never enters the case.{/if}
    </span>
    <Button onclick={() => use('choose_own_key')}>Choose your key…</Button>
    <Button onclick={() => use('make_own_key')}>Make a key…</Button>
  </div>
  {#if ownKey.value}<Fingerprint value={ownKey.value.fingerprint} />{/if}
</div>
