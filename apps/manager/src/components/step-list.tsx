import { CircleCheck, CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

const MARKS = {
  passed: { Icon: CircleCheck, colour: 'text-accent', label: 'Passed' },
  doubtful: { Icon: TriangleAlert, colour: 'text-warning', label: 'Needs a look' },
  failed: { Icon: CircleX, colour: 'text-danger', label: 'Failed' },
};

export interface Step {
  title: string;
  state: keyof typeof MARKS;
  content?: ReactNode;
}

export function StepList({ label, steps }: { label: string; steps: readonly Step[] }) {
  return (
    <ol aria-label={label} className="space-y-3">
      {steps.map(({ title, state, content }, index) => {
        const { Icon, colour, label: mark } = MARKS[state];
        return (
          <li key={index} className="flex gap-2.5">
            <Icon role="img" aria-label={mark} className={`mt-0.5 ${colour}`} />
            <div className="min-w-0 flex-1 space-y-1 wrap-anywhere">
              <p className="font-medium">{title}</p>
              {content}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
