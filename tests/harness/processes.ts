import assert from 'node:assert/strict';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Generous, since nothing here measures speed and the machine may be busy. */
const PATIENCE_MS = 90_000;

export function binary(name: 'tickmark' | 'tickmark-desktop'): string {
  const built = join(resolve(root, process.env.CARGO_TARGET_DIR ?? 'target'), 'debug');
  return join(process.env.TICKMARK_BIN_DIR ?? built, name);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Tries until `attempt` stops throwing, and gives its last error if it never does. */
export async function eventually<T>(attempt: () => Promise<T> | T, pauseMs = 50): Promise<T> {
  const deadline = Date.now() + Number(process.env.TICKMARK_TEST_PATIENCE_MS ?? PATIENCE_MS);
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(pauseMs);
    }
  }
}

export function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** Gives a function that waits for the child to print a line that matches. */
export function linesOf(child: ChildProcess): (pattern: RegExp) => Promise<string> {
  let printed = '';
  child.stdout?.on('data', (data: Buffer) => (printed += data.toString()));
  return (pattern) =>
    eventually(() => {
      const lines = printed.split('\n').slice(0, -1);
      const line = lines.find((line) => pattern.test(line));
      assert(line !== undefined, `${child.spawnargs.join(' ')} never printed ${pattern}`);
      return line;
    });
}

export async function stop(child: ChildProcess) {
  if (hasEnded(child)) return;
  child.kill();
  await once(child, 'exit');
}
