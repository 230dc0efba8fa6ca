import type { PinRequest } from './PinDialog.svelte';

class Pinning {
  /** Set it to open the dialog that pins a key. */
  request = $state.raw<PinRequest>();
}

export const pinning = new Pinning();
