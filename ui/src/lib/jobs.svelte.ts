import { call, send, type Args, type CommandName, type Reply } from './api';

const POLL_MS = 200;

export interface Job {
  id: number;
  title: string;
  stage: string;
  fraction: number;
  cancelling: boolean;
}

export const jobs: Job[] = $state([]);

// Starts from the clock, so that a reloaded page cannot reuse the number of a job still running.
let lastId = Date.now();

/** Runs a long command, with its progress and a Cancel button at the foot of the window. */
export async function job<Name extends CommandName>(
  title: string,
  name: Name,
  ...args: Args<Name>
): Promise<Reply<Name>> {
  const id = ++lastId;
  const running: Job = $state({ id, title, stage: '', fraction: 0, cancelling: false });
  // Listed at the first poll, so that a quick job does not flash a bar.
  const poll = setInterval(async () => {
    if (!jobs.includes(running)) jobs.push(running);
    Object.assign(running, await call('job_progress', id));
  }, POLL_MS);
  try {
    return await send(name, args, id);
  } finally {
    clearInterval(poll);
    if (jobs.includes(running)) jobs.splice(jobs.indexOf(running), 1);
  }
}

export async function cancel(running: Job) {
  running.cancelling = true;
  await call('cancel_job', running.id);
}
