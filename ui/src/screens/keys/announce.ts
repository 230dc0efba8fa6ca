import { call } from '$lib/api';
import { verdictLook } from '$lib/looks';
import { toast } from '$lib/toasts.svelte';

/** A key or a hash can also show evidence to be broken, so this says where the case now stands. */
export async function announce(change: string) {
  const { whole } = await call('verdicts');
  const { label, tone } = verdictLook(whole);
  toast(`${change}. The case as a whole is ${label.toLowerCase()}.`, {
    tone: tone === 'bad' ? 'warn' : 'info',
  });
}
