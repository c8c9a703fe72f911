import { ChevronRight } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { Link } from './link.tsx';

export interface Crumb {
  label: string;
  href: string;
}

interface PageProps {
  title: string;
  description?: ReactNode;
  crumbs?: Crumb[];
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, description, crumbs, actions, children }: PageProps) {
  return (
    <div className="mx-auto max-w-5xl space-y-6">
      <title>{`${title} · Gatehouse`}</title>
      <div className="space-y-2">
        {crumbs && (
          <nav aria-label="Breadcrumb" className="flex flex-wrap items-center gap-1 text-muted">
            {crumbs.map(({ label, href }) => (
              <span key={href} className="flex items-center gap-1">
                <Link href={href} className="wrap-anywhere hover:text-ink">
                  {label}
                </Link>
                <ChevronRight />
              </span>
            ))}
          </nav>
        )}
        <div className="flex flex-wrap items-start justify-between gap-3">
          <div className="min-w-0 space-y-1">
            <h1 className="text-2xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
            {description && <p className="text-muted wrap-anywhere">{description}</p>}
          </div>
          {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
        </div>
      </div>
      {children}
    </div>
  );
}

interface SectionProps {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, actions, children }: SectionProps) {
  const id = useId();
  return (
    <section aria-labelledby={id} className="card">
      <div className="flex min-h-14 flex-wrap items-center justify-between gap-2 border-b px-4 py-2">
        <h2 id={id} className="text-base font-semibold">
          {title}
        </h2>
        {actions}
      </div>
      {children}
    </section>
  );
}
