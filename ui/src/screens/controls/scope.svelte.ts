import { openCase } from '$lib/cases.svelte';

/** What the Controls and Reports screens are both about, and whom a data-subject report is. */
class Scope {
  standard = $state('soc2');
  period = $state('all');
  kind = $state<'compliance' | 'data_subject' | 'verification'>('compliance');
  identifiers = $state.raw<string[]>([]);
}

let current = { path: '', scope: new Scope() };

/** It outlives the screens, but not the case: another case may lack the standard. */
export function scopeOfCase(): Scope {
  const path = openCase.status?.info.path ?? '';
  if (path !== current.path) current = { path, scope: new Scope() };
  return current.scope;
}
