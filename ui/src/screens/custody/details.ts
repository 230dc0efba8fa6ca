import { sentenceCase } from '$lib/format';

/** A custody entry's details, which are JSON, as names and plain words. */
export function detailsOf(json: string): [name: string, text: string][] {
  try {
    return membersOf(JSON.parse(json) as object).map(([name, text]) => [sentenceCase(name), text]);
  } catch {
    // Another program may have edited the entry.
    return [['Details', json]];
  }
}

function membersOf(object: object): [string, string][] {
  return Object.entries(object)
    .map(([name, value]): [string, string] => [name, inWords(value)])
    .filter(([, text]) => text);
}

function inWords(value: unknown): string {
  if (Array.isArray(value))
    return value.map(inWords).join(typeof value[0] === 'object' ? '\n' : ', ');
  if (typeof value !== 'object') return String(value);
  return membersOf(value ?? {})
    .map(([name, text]) => `${name.replaceAll('_', ' ')} ${text}`)
    .join(', ');
}
