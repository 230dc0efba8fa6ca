import type { ActivePeriod, ArchiveStore, Filter, PlannedFile } from '$lib/bindings';
import { partsInUse } from '$lib/filter';
import { countOf, formatDate } from '$lib/format';

export function periodInWords({ unit, count }: ActivePeriod): string {
  return countOf(count, unit === 'days' ? 'day' : 'year');
}

export function storeInWords(store: ArchiveStore): string {
  if (store.kind === 'folder') return store.path;
  return `s3://${store.bucket}/${store.prefix} on ${store.endpoint.url}`;
}

export function daysOf({ first_time, last_time }: PlannedFile): string {
  const days = [first_time, last_time].flatMap((time) => (time ? formatDate(time) : []));
  return [...new Set(days)].join(' to ') || 'No dates';
}

export function scopeInWords(filter: Filter): string {
  const describe = (part: keyof Filter) => {
    if (part === 'from') return `from ${formatDate(filter.from ?? 0)}`;
    if (part === 'until') return `to ${formatDate((filter.until ?? 0) - 1)}`;
    const values = [filter[part]].flat();
    const shown = values.map((value) =>
      typeof value === 'string' ? value : JSON.stringify(value),
    );
    return `${part.replaceAll('_', ' ')}: ${shown.join(', ')}`;
  };
  return partsInUse(filter).map(describe).join('; ') || 'Everything';
}
