import type { Facet, Filter, Integrity } from '$lib/bindings';
import { sentenceCase } from '$lib/format';
import { integrityLooks } from '$lib/looks';

type ListName = {
  [Name in keyof Filter]: Filter[Name] extends string[] | number[] ? Name : never;
}[keyof Filter];

export interface FacetControl {
  facet: Facet;
  part: ListName;
  label: string;
  /** Shown only while another screen's link has set it. */
  rare?: boolean;
}

export const FACETS: FacetControl[] = [
  { facet: 'integrity', part: 'integrity', label: 'Integrity' },
  { facet: 'source', part: 'sources', label: 'File' },
  { facet: 'chain', part: 'chains', label: 'Chain' },
  { facet: 'actor', part: 'actors', label: 'Actor' },
  { facet: 'action', part: 'actions', label: 'Action' },
  { facet: 'resource_type', part: 'resource_types', label: 'Type' },
  { facet: 'resource', part: 'resources', label: 'Resource' },
  { facet: 'outcome', part: 'outcomes', label: 'Outcome' },
  { facet: 'category', part: 'categories', label: 'Category' },
  { facet: 'format', part: 'formats', label: 'Format', rare: true },
  { facet: 'actor_type', part: 'actor_types', label: 'Actor type', rare: true },
  { facet: 'correlation', part: 'correlations', label: 'Correlation', rare: true },
];

export function chosenValues(filter: Filter, { facet, part }: FacetControl): string[] {
  const none = facet === 'category' && filter.uncategorised ? [''] : [];
  return [...filter[part].map(String), ...none];
}

/** The change to the filter that chooses exactly `values`. */
export function choosing({ facet, part }: FacetControl, values: string[]): Partial<Filter> {
  if (facet === 'source') return { sources: values.map(Number) };
  if (facet === 'category')
    return { [part]: values.filter(Boolean), uncategorised: values.includes('') };
  return { [part]: values };
}

export function valueLabel(facet: Facet, value: string, label = value): string {
  if (value === '') return '(none)';
  if (facet === 'integrity') return integrityLooks[value as Integrity].label;
  return facet === 'category' ? sentenceCase(value) : label;
}
