import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './processes';

const ACTIONS = ['auth.login', 'data.read', 'approval.granted', 'agent.policy.blocked'];
const HASHED = ['after', 'agentId', 'before', 'resourceId', 'resourceType', 'userId'];

export type NexusRecord = Record<string, string | null>;

/**
 * An intact Nexus chain with ids `r0`, `r1`, …, one record every ten minutes from 5 January 2026.
 * `fields` changes a record before it is hashed; change the result to tamper with it.
 */
export function nexusLog(
  tenantId: string,
  length: number,
  fields: (index: number) => NexusRecord = () => ({}),
): NexusRecord[] {
  let prevHash: string | null = null;
  return Array.from({ length }, (_, index) => {
    const record: NexusRecord = {
      id: `r${index}`,
      tenantId,
      createdAt: new Date(Date.UTC(2026, 0, 5, 9, 10 * index)).toISOString(),
      action: ACTIONS[index % ACTIONS.length] ?? null,
      userId: `user${index % 3}@example.com`,
      resourceType: 'payment',
      resourceId: `pay-${index}`,
      before: '{"status":"pending"}',
      after: '{"status":"approved"}',
      ...fields(index),
      prevHash,
    };
    const body = Object.fromEntries(
      HASHED.filter((name) => record[name]).map((name) => [name, record[name]]),
    );
    const parts = [
      prevHash ?? '0'.repeat(64),
      record.createdAt,
      tenantId,
      record.action,
      JSON.stringify(body),
    ];
    prevHash = createHash('sha256').update(parts.join('\n')).digest('hex');
    return { ...record, hash: prevHash };
  });
}

export function jsonLines(records: unknown[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** 200 records, of which `r140` was changed. */
export function tamperedLog(): string {
  const records = nexusLog('acme', 200);
  return jsonLines(records.with(140, { ...records[140], after: '{"status":"refused"}' }));
}

/** The example in which one approved amount was made smaller. */
export const tamperedExample = join(root, 'examples/tampered.jsonl');

/** That example as its producer holds it. */
export function freshExport(): string {
  return readFileSync(join(root, 'examples/fresh.jsonl'), 'utf8');
}
