import type { MarkTarget } from '$lib/bindings';
import { go, showRecord, showVerdict } from '$lib/navigation.svelte';

/** Opens the record, or the verdict, that a mark is about. */
export function showTarget(target: MarkTarget) {
  if (target.kind !== 'finding') showRecord(target.key);
  else if (target.source !== null) showVerdict(target.source);
  else go('evidence');
}
