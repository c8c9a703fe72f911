import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { messageOf } from '../lib/errors.ts';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';

interface Query<T> {
  data: T | undefined;
  error: unknown;
  refetch(): unknown;
}

/** Shows a query's wait or failure, and its children once there is data. */
export function Loaded<T>({ query, children }: { query: Query<T>; children: (data: T) => ReactNode }) {
  if (query.data !== undefined) return children(query.data);
  if (!query.error) return <Loading />;
  return (
    <div className="p-4">
      <Notice tone="danger">
        <p>{messageOf(query.error)}</p>
        <Button onClick={() => query.refetch()}>Try again</Button>
      </Notice>
    </div>
  );
}

function Loading() {
  return (
    <p role="status" aria-busy="true" className="flex items-center justify-center gap-2 p-12 text-muted">
      <LoaderCircle className="motion-safe:animate-spin" /> Loading…
    </p>
  );
}

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  text?: string;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, text, children }: EmptyStateProps) {
  return (
    <div className="flex flex-col items-center gap-1 px-6 py-10 text-center">
      <span className="mb-2 rounded-xl bg-accent-soft p-3 text-accent">
        <Icon className="size-5" />
      </span>
      <p className="font-semibold wrap-anywhere">{title}</p>
      {text && <p className="max-w-md text-muted">{text}</p>}
      {children && <div className="mt-3">{children}</div>}
    </div>
  );
}
