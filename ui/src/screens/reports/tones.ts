import CircleDot from '@lucide/svelte/icons/circle-dot';
import CircleHelp from '@lucide/svelte/icons/circle-question-mark';
import Minus from '@lucide/svelte/icons/minus';
import type { ReportTone } from '$lib/bindings';
import { toneIcons, type Look } from '$lib/looks';

export const reportTones: Record<ReportTone, Omit<Look, 'label'>> = {
  proved: { tone: 'good', icon: toneIcons.good },
  qualified: { tone: 'info', icon: CircleDot },
  attention: { tone: 'warn', icon: toneIcons.warn },
  doubt: { tone: 'warn', icon: CircleHelp },
  failed: { tone: 'bad', icon: toneIcons.bad },
  neutral: { tone: 'neutral', icon: Minus },
};

export function fillOf(tone: ReportTone | null): string {
  return `var(--mark-${reportTones[tone ?? 'qualified'].tone})`;
}
