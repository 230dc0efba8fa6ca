const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const numbers = new Intl.NumberFormat('en-US');

/** Microseconds since 1970, or RFC 3339 text. */
export type Moment = number | string;

export function grouped(count: number): string {
  return numbers.format(count);
}

/** `1 record`, `2,000 records`. */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** The last part of a path, on any system. */
export function fileName(path: string): string {
  return path.split(/[\\/]/).findLast(Boolean) ?? path;
}

/** `q1.json`, `q1.json and 2 more`. */
export function filesInBrief([first = '', ...rest]: string[]): string {
  return fileName(first) + (rest.length ? ` and ${grouped(rest.length)} more` : '');
}

/** `failed_sign_in` as `Failed sign in`. */
export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

export function toDate(moment: Moment): Date {
  return new Date(typeof moment === 'number' ? Math.floor(moment / 1000) : moment);
}

/** `6 Jan 2026`, in UTC. */
export function formatDate(moment: Moment): string {
  const date = toDate(moment);
  if (Number.isNaN(date.getTime())) return String(moment);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

/** `13:02:11`, in UTC. */
export function formatClock(moment: Moment): string {
  const date = toDate(moment);
  return Number.isNaN(date.getTime()) ? '' : date.toISOString().slice(-13, -5);
}

/** `6 Jan 2026 13:02:11 UTC`. */
export function formatTime(moment: Moment): string {
  const clock = formatClock(moment);
  return clock ? `${formatDate(moment)} ${clock} UTC` : String(moment);
}

/** `2026-01-06 13:02:11`, which lines up in a column whose heading says UTC. */
export function formatStamp(moment: Moment): string {
  const clock = formatClock(moment);
  return clock ? `${toDate(moment).toISOString().slice(0, -14)} ${clock}` : String(moment);
}

/** The start of a `2026-01-06` day in UTC, in microseconds; null if there is no such day. */
export function parseDay(text: string): number | null {
  const day = text.trim();
  const date = new Date(`${day}T00:00:00Z`);
  const exists = !Number.isNaN(date.getTime()) && date.toISOString().slice(0, 10) === day;
  return exists ? date.getTime() * 1000 : null;
}

export const DAY = 86_400_000_000;
