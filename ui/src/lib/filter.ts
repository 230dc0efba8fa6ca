import type { Filter, RecordKey } from './bindings';

/** A whole filter from the parts that matter. With none it matches every record. */
export function filterOf(parts: Partial<Filter> = {}): Filter {
  return {
    from: null,
    until: null,
    undated: false,
    search: '',
    sources: [],
    chains: [],
    formats: [],
    integrity: [],
    ids: [],
    actors: [],
    actor_types: [],
    actions: [],
    resources: [],
    resource_types: [],
    outcomes: [],
    correlations: [],
    regulations: [],
    categories: [],
    uncategorised: false,
    min_risk: null,
    records: null,
    any_of: [],
    none_of: [],
    ...parts,
  };
}

/** The names of the parts that narrow it. */
export function partsInUse(filter: Filter): (keyof Filter)[] {
  const open = filterOf();
  const names = Object.keys(open) as (keyof Filter)[];
  return names.filter((name) => JSON.stringify(filter[name]) !== JSON.stringify(open[name]));
}

export function sameKey(a: RecordKey | null | undefined, b: RecordKey | null | undefined) {
  return !!a && a.source === b?.source && a.row === b.row;
}
