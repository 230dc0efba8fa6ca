import { countOf } from './format';
import { job } from './jobs.svelte';
import { refine, view } from './navigation.svelte';
import { toast } from './toasts.svelte';

/** Leaves the files out of every verdict and figure. The case keeps them. */
export async function exclude(files: number[], reason: string) {
  await job('Checking again', 'exclude_files', files, reason);
  // A timeline that was left on one of these files would look empty.
  refine({ sources: [] });
  view.record = null;
}

/** Excludes the files, and says so. */
export async function setAside(files: number[], reason: string) {
  await exclude(files, reason);
  view.bundle = null;
  toast(`Set aside ${countOf(files.length, 'file')}`, { tone: 'info', topic: 'files' });
}

export async function takeBack(files: number[]) {
  await job('Checking again', 'include_files', files);
  toast(`Took back ${countOf(files.length, 'file')}`, { tone: 'info', topic: 'files' });
}
