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
export async function eventually<T>(attempt: () => Promise<T> | T): Promise<T> {
  const deadline = Date.now() + Number(process.env.TICKMARK_TEST_PATIENCE_MS ?? PATIENCE_MS);
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(150);
    }
  }
}

export function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

export function firstLine(child: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    child.stdout?.once('data', (data: Buffer) => resolve(data.toString().trim()));
    child.once('error', reject);
    child.once('exit', () => reject(new Error(`${child.spawnfile} ended before it was ready`)));
  });
}

export async function stop(child: ChildProcess) {
  if (hasEnded(child)) return;
  child.kill();
  await once(child, 'exit');
}
