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
