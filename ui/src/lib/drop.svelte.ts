import { onMount } from 'svelte';

export interface DropTarget {
  /** Shown over the window while files are held above it: `Drop a key to pin it`. */
  prompt: string;
  accept(paths: string[]): unknown;
}

let targets: DropTarget[] = $state.raw([]);

/** Sends dropped files to `target` instead of importing them, while the component is shown. */
export function onDrop(target: DropTarget) {
  onMount(() => {
    targets = [...targets, target];
    return () => (targets = targets.filter((other) => other !== target));
  });
}

export function claimedDrop(): DropTarget | undefined {
  return targets.at(-1);
}

/** Deals with the files that are not evidence but its own business, and returns the others. */
type Diversion = (paths: string[]) => Promise<string[]>;

let diversions: Diversion[] = [];

/** Shows `diversion` every file that is about to be imported, while the component is shown. */
export function divert(diversion: Diversion) {
  onMount(() => {
    diversions.push(diversion);
    return () => (diversions = diversions.filter((other) => other !== diversion));
  });
}

export async function undiverted(paths: string[]): Promise<string[]> {
  for (const diversion of diversions) if (paths.length) paths = await diversion(paths);
  return paths;
}
