import type { Assessment, Filter } from '$lib/bindings';
import { bundleFilter, bundleKeys, bundleName } from '$lib/bundles';
import { openCase } from '$lib/cases.svelte';
import { filterOf, partsInUse } from '$lib/filter';
import { go, view } from '$lib/navigation.svelte';
import { perCase } from '$lib/remembered.svelte';

export const SEALED = 'tickmark-sealed';

/** Records that can be handed over. */
export interface Subject {
  id: string;
  label: string;
  filter: Filter;
  /** The stored file of a sealed bundle, which is redacted instead of being sealed anew. */
  file?: number;
  /** A name for the result. */
  name: string;
}

/** The choices made so far. They outlive the screen, so that the timeline can be visited. */
class Draft {
  subject = $state('case');
  fields = $state.raw<string[]>([]);
  keepHashes = $state(false);
}

export const draftOfCase = perCase(() => new Draft());

export function disclose(subject: string) {
  draftOfCase().subject = subject;
  go('disclosure');
}

export function subjectOf(bundle: Assessment): Subject {
  const [only, another] = bundle.sources;
  const [label, id = ''] = [bundleName(bundle), bundleKeys(bundle)[0]];
  const [filter, stem] = [bundleFilter(bundle), label.replace(/\.\w+$/, '')];
  return only?.format === SEALED && !another
    ? { id, filter, label: `${label} (sealed already)`, file: only.input, name: `${stem} redacted` }
    : { id, filter, label, name: `${stem} sealed` };
}

export function subjectsAmong(bundles: Assessment[]): Subject[] {
  const name = `${openCase.status?.info.name ?? 'Evidence'} sealed`;
  const filtered = {
    id: 'timeline',
    label: "What the timeline's filters select",
    filter: view.filter,
    name,
  };
  return [
    { id: 'case', label: 'Everything in the case', filter: filterOf(), name },
    ...(partsInUse(view.filter).length ? [filtered] : []),
    ...bundles.filter(({ records }) => records > 0).map(subjectOf),
  ];
}
