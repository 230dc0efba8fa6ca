import { createHash } from 'node:crypto';

type Event = Record<string, unknown>;
type Stage = 'request' | 'policy' | 'risk' | 'routing' | 'approval' | 'execution';

/** The JSON of a value with its keys sorted, which for these values is its RFC 8785 form. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) =>
    member?.constructor === Object
      ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)))
      : member,
  );
}

/** An intact L7GS pack with nothing wrong in it, but for `changes`. Null leaves a stage out. */
export function l7gsPack(
  id: string,
  summary: string,
  changes: Partial<Record<Stage, Event | null>> = {},
): string {
  const event = (event_type: string, time: string, more: Event) => ({
    event_type,
    timestamp: `2026-03-02T${time}:00Z`,
    actor_id: 'SYSTEM',
    ...more,
  });
  const execution = {
    tool: 'gateway.apply_config',
    target: 'prod-gateway-01',
    result: 'success',
    receipt_id: 'rcpt-1042',
  };
  const stages: Record<Stage, Event> = {
    request: event('decision.requested', '10:00', { actor_id: 'operator-7', summary }),
    policy: event('policy.evaluated', '10:01', { policy_version: '1.2.0', result: 'escalate' }),
    risk: event('risk.evaluated', '10:02', { risk_score: 0.8, risk_band: 'high' }),
    routing: event('authority.routed', '10:03', { required_roles: ['executive'] }),
    approval: event('authority.approved', '10:10', {
      actor_id: 'director-2',
      role: 'executive',
      scope: 'full',
      expires_at: '2026-03-02T11:10:00Z',
    }),
    execution: event('execution.confirmed', '10:15', { execution }),
  };
  let previous_hash = 'GENESIS';
  const kept = (Object.keys(stages) as Stage[]).filter((stage) => changes[stage] !== null);
  const event_chain = kept.map((stage) => {
    const own = {
      event_id: `${id}-${stage}`,
      decision_id: id,
      schema_version: '1.0.0',
      ...stages[stage],
      ...changes[stage],
      previous_hash,
    };
    previous_hash = `sha256:${createHash('sha256')
      .update(canonical(own) + previous_hash)
      .digest('hex')}`;
    return { ...own, integrity_hash: previous_hash };
  });
  const thresholds = {
    band_low_max: 0.25,
    band_med_max: 0.6,
    band_high_max: 0.85,
    band_critical_min: 0.9,
  };
  return JSON.stringify({
    decision: { decision_id: id, request: { intent: 'deploy.change' } },
    risk: { thresholds },
    event_chain,
    integrity: { chain_integrity_verified: true },
  });
}
