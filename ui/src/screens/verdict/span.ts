import type { Chain } from '$lib/bindings';
import { formatDate } from '$lib/format';

/** The days that the chains cover: `5 Jan 2026 to 4 Feb 2026`. Empty if they have no times. */
export function spanOf(chains: Chain[]): string {
  const times = chains
    .flatMap((chain) => [chain.first_time, chain.last_time])
    .filter((time) => time !== null)
    .sort((a, b) => Date.parse(a) - Date.parse(b));
  const ends = [times.at(0), times.at(-1)].filter((time) => time !== undefined);
  return [...new Set(ends.map(formatDate))].join(' to ');
}
