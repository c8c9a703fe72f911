import type { ReactNode } from 'react';

export function LabelledRow({ label, children }: { label: ReactNode; children: ReactNode }) {
  return (
    <div className="grid gap-x-6 gap-y-1.5 lg:grid-cols-[16rem_minmax(0,1fr)]">
      <div className="min-w-0 lg:pt-2">{label}</div>
      <div className="min-w-0 space-y-1.5">{children}</div>
    </div>
  );
}
