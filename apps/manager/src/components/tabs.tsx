import { Tabs as Radix } from 'radix-ui';
import type { ReactNode } from 'react';

interface TabsProps {
  label: string;
  tabs: readonly { id: string; title: string }[];
  value: string;
  onChange(id: string): void;
  actions?: ReactNode;
  /** The content of the chosen tab. */
  children: ReactNode;
}

export function Tabs({ label, tabs, value, onChange, actions, children }: TabsProps) {
  return (
    <Radix.Root value={value} onValueChange={onChange}>
      <div className="flex flex-wrap items-center justify-between gap-x-4 border-b px-4">
        <Radix.List aria-label={label} className="flex flex-wrap gap-x-5">
          {tabs.map(({ id, title }) => (
            <Radix.Trigger
              key={id}
              value={id}
              className="-mb-px min-h-13 border-b-2 border-transparent font-medium text-muted hover:text-ink aria-selected:border-accent aria-selected:text-ink"
            >
              {title}
            </Radix.Trigger>
          ))}
        </Radix.List>
        {actions && <div className="flex flex-wrap gap-2 py-2">{actions}</div>}
      </div>
      <Radix.Content value={value}>{children}</Radix.Content>
    </Radix.Root>
  );
}
