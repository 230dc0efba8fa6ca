import { listen } from '@tauri-apps/api/event';

/** Counts changes to the open case. Reading it in an effect reruns the effect after each. */
const revision = $state({ count: 0 });

void listen('case-changed', () => revision.count++);

export interface Query<T> {
  /** The latest answer. It stays while the next one loads, so that screens do not flicker. */
  readonly value: T | undefined;
  readonly error: unknown;
  readonly loading: boolean;
  reload(): void;
}

/**
 * Keeps an answer fresh: asks again when the case changes, or any state that `load` reads before
 * its first `await`. Call it while a component initialises.
 */
export function query<T>(load: () => Promise<T> | T): Query<T> {
  let value = $state.raw<T>();
  let error = $state.raw<unknown>();
  let loading = $state(true);
  let reloads = $state(0);

  // One request at a time, so that typing or scrolling cannot queue up work that nobody wants.
  let phase: 'idle' | 'asking' | 'outdated' = 'idle';

  function settle(answer: T | undefined, failure: unknown) {
    const outdated = phase === 'outdated';
    phase = 'idle';
    if (outdated) reloads++;
    if (outdated && failure) return;
    [value, error, loading] = [answer, failure, outdated];
  }

  $effect(() => {
    void [revision.count, reloads];
    if (phase !== 'idle') {
      phase = 'outdated';
      return;
    }
    [phase, loading] = ['asking', true];
    new Promise<T>((resolve) => resolve(load())).then(
      (answer) => settle(answer, undefined),
      (failure) => settle(undefined, failure),
    );
  });

  return {
    get value() {
      return value;
    },
    get error() {
      return error;
    },
    get loading() {
      return loading;
    },
    reload: () => reloads++,
  };
}
