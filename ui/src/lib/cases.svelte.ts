import { call } from './api';
import type { CaseStatus } from './bindings';
import { job } from './jobs.svelte';
import { resetView } from './navigation.svelte';
import { toast } from './toasts.svelte';

class OpenCase {
  /** Null until a case is open. */
  status = $state.raw<CaseStatus | null>(null);
}

export const openCase = new OpenCase();

export async function refreshStatus() {
  const status = await call('case_status');
  if (status.info.path !== openCase.status?.info.path) resetView();
  openCase.status = status;
}

const OPENING = 'Opening the case';

export const newCase = () => call('new_case').then(refreshStatus);
export const chooseCase = () => job(OPENING, 'choose_case').then(refreshStatus);
export const openCaseAt = (path: string) => job(OPENING, 'open_case', path).then(refreshStatus);
export const openExamples = () => job('Checking the examples', 'open_examples').then(refreshStatus);
export const leaveExamples = () => job(OPENING, 'open_own_case').then(refreshStatus);

export async function copyCase() {
  toast(`Saved a copy as ${await job('Saving a copy', 'copy_case')}`);
}
