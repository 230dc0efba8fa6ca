import { openCase } from './cases.svelte';

/** Where the user is within a screen. It outlives the screen, and is forgotten with the case. */
export class Remembered<T> {
  private kept = $state.raw<{ path: string | undefined; value: T | null } | null>(null);

  get value(): T | null {
    return this.kept?.path === openCase.status?.info.path ? (this.kept?.value ?? null) : null;
  }

  set value(value: T | null) {
    this.kept = { path: openCase.status?.info.path, value };
  }
}

/** Gives one object for as long as a case is open, and a new one for the next case. */
export function perCase<T>(make: () => T): () => T {
  let kept: { path: string | undefined; value: T } | undefined;
  return () => {
    const path = openCase.status?.info.path;
    if (!kept || kept.path !== path) kept = { path, value: make() };
    return kept.value;
  };
}
