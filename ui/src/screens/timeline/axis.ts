import { DAY, formatClock, formatDate } from '$lib/format';

const MINUTE = 60_000_000;

/** A moment, to no more precision than it needs. */
export function momentLabel(time: number): string {
  if (time % DAY === 0) return formatDate(time);
  return `${formatDate(time)} ${formatClock(time).slice(0, time % MINUTE === 0 ? 5 : 8)}`;
}

/** `[from, until)` in words. Whole days are named by the last one included. */
export function rangeLabel(from: number | null, until: number | null): string {
  const wholeDays = (from ?? 0) % DAY === 0 && (until ?? 0) % DAY === 0;
  const first = from === null ? '' : momentLabel(from);
  const last = until === null ? '' : momentLabel(wholeDays ? until - DAY : until);
  if (!first) return last && `up to ${last}`;
  if (!last) return `from ${first}`;
  return first === last ? first : `${first} to ${last}`;
}
