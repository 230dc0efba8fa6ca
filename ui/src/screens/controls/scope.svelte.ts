import { perCase } from '$lib/remembered.svelte';

/** What the Controls and Reports screens are both about, and whom a data-subject report is. */
class Scope {
  standard = $state('soc2');
  period = $state('all');
  kind = $state<'compliance' | 'data_subject' | 'verification'>('compliance');
  identifiers = $state.raw<string[]>([]);
}

/** It outlives the screens, but not the case: another case may lack the standard. */
export const scopeOfCase = perCase(() => new Scope());
