import { call, type Args, type CommandName } from '$lib/api';
import { job } from '$lib/jobs.svelte';
import { verdictLook } from '$lib/looks';
import { toast } from '$lib/toasts.svelte';

/** A key or a hash can also show evidence to be broken, so this says where the case now stands. */
export async function changeTrust<Name extends CommandName>(
  change: string,
  name: Name,
  ...args: Args<Name>
) {
  await job('Checking again', name, ...args);
  const { whole } = await call('verdicts');
  const { label, tone } = verdictLook(whole);
  toast(`${change}. The case as a whole is ${label.toLowerCase()}.`, {
    topic: 'trust',
    tone: tone === 'bad' ? 'warn' : 'info',
  });
}
