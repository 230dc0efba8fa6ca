import type { Assessment, Filter, Place, RecordKey, Verdict } from './bindings';
import { filterOf } from './filter';
import { filesInBrief } from './format';

const RANK: Record<Verdict, number> = { broken: 0, inconclusive: 1, intact: 2 };

/** Orders bundles or chains. */
export function worseFirst(a: { verdict: Verdict }, b: { verdict: Verdict }): number {
  return RANK[a.verdict] - RANK[b.verdict];
}

/** Its files' names. A file that could not be read has no source, only a finding. */
export function bundleFiles(bundle: Assessment): string[] {
  if (bundle.sources.length) return bundle.sources.map((source) => source.name);
  return bundle.findings.flatMap((finding) => finding.places.flatMap((place) => place.file ?? []));
}

export function bundleName(bundle: Assessment): string {
  return filesInBrief(bundleFiles(bundle)) || 'Archived evidence';
}

/** Bundles merge as files arrive, so one is known by any of its sources. */
export function bundleKeys(bundle: Assessment): string[] {
  if (bundle.sources.length) return bundle.sources.map((source) => `source ${source.index}`);
  return bundleFiles(bundle).map((name) => `file ${name}`);
}

/** Matches the bundle's records. */
export function bundleFilter(bundle: Assessment): Filter {
  return filterOf({ sources: bundle.sources.map((source) => source.index) });
}

export function recordAt({ source, row }: Place): RecordKey | null {
  return source === null || row === null ? null : { source, row };
}
