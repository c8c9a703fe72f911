import type { Outcome } from '@gatehouse/engine/pipeline';
import { Badge, type Tone } from '../../components/badge.tsx';

/** In the order in which a chart stacks them. `fill` is their colour there. */
export const OUTCOME_LOOKS: Record<Outcome, { label: string; tone: Tone; fill: string }> = {
  allowed: { label: 'Allowed', tone: 'good', fill: 'fill-teal-600' },
  redirected: { label: 'Redirected', tone: 'neutral', fill: 'fill-sky-400' },
  answered: { label: 'Answered', tone: 'neutral', fill: 'fill-slate-400' },
  unauthorized: { label: 'Unauthorized', tone: 'warning', fill: 'fill-amber-500' },
  forbidden: { label: 'Forbidden', tone: 'warning', fill: 'fill-violet-500' },
  error: { label: 'Error', tone: 'danger', fill: 'fill-red-600' },
};

export const SHOWN_OUTCOMES = Object.keys(OUTCOME_LOOKS) as Outcome[];

export function OutcomeBadge({ outcome }: { outcome: Outcome }) {
  const { label, tone } = OUTCOME_LOOKS[outcome];
  return <Badge tone={tone}>{label}</Badge>;
}
