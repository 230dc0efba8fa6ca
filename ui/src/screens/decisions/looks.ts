import Ban from '@lucide/svelte/icons/ban';
import BookOpen from '@lucide/svelte/icons/book-open';
import Check from '@lucide/svelte/icons/check';
import CircleHelp from '@lucide/svelte/icons/circle-question-mark';
import Clock from '@lucide/svelte/icons/clock';
import Dot from '@lucide/svelte/icons/dot';
import Gauge from '@lucide/svelte/icons/gauge';
import Hand from '@lucide/svelte/icons/hand';
import Minus from '@lucide/svelte/icons/minus';
import Play from '@lucide/svelte/icons/play';
import Quote from '@lucide/svelte/icons/quote';
import Signpost from '@lucide/svelte/icons/signpost';
import Siren from '@lucide/svelte/icons/siren';
import Stamp from '@lucide/svelte/icons/stamp';
import X from '@lucide/svelte/icons/x';
import type { ApprovalState, DecisionState, Presence, StepKind } from '$lib/bindings';
import type { Icon, Look } from '$lib/looks';

export const stepLooks: Record<StepKind, { label: string; icon: Icon }> = {
  request: { label: 'Request', icon: Hand },
  policy: { label: 'Policy', icon: BookOpen },
  risk: { label: 'Risk', icon: Gauge },
  routing: { label: 'Routing', icon: Signpost },
  approval: { label: 'Approval', icon: Stamp },
  rejection: { label: 'Rejection', icon: Ban },
  break_glass: { label: 'Override', icon: Siren },
  execution: { label: 'Execution', icon: Play },
  other: { label: 'Event', icon: Dot },
};

export const stateLooks: Record<DecisionState, Look> = {
  pending: { label: 'Pending', icon: Clock, tone: 'neutral' },
  rejected: { label: 'Refused', icon: Ban, tone: 'neutral' },
  executed: { label: 'Carried out', icon: Play, tone: 'neutral' },
  unclear: { label: 'Unclear', icon: CircleHelp, tone: 'warn' },
};

const unusable = (label: string): Look => ({ label, icon: X, tone: 'flag' });

export const approvalLooks: Record<ApprovalState, Look> = {
  counts: { label: 'Valid', icon: Check, tone: 'info' },
  expired: unusable('Had expired'),
  undated: unusable('Validity unclear'),
  by_requester: unusable('By the requester'),
  anonymous: unusable('Names nobody'),
  wrong_role: unusable('Not a required role'),
  late: unusable('After the fact'),
};

export const presenceLooks: Record<Presence, Look> = {
  hashed: { label: 'In the hashed events', icon: Check, tone: 'info' },
  stated: { label: 'Stated, not hashed', icon: Quote, tone: 'neutral' },
  absent: { label: 'Absent', icon: X, tone: 'warn' },
  not_needed: { label: 'Not needed', icon: Minus, tone: 'neutral' },
};

const UNITS = [
  ['day', 86_400],
  ['hour', 3_600],
  ['minute', 60],
  ['second', 1],
] as const;

/** `1 hour 20 minutes`, from microseconds. */
export function formatSpan(micros: number): string {
  let seconds = Math.round(Math.abs(micros) / 1e6);
  const parts = UNITS.flatMap(([unit, size]) => {
    const count = Math.floor(seconds / size);
    seconds %= size;
    return count ? [`${count} ${unit}${count === 1 ? '' : 's'}`] : [];
  });
  return parts.slice(0, 2).join(' ') || 'under a second';
}
