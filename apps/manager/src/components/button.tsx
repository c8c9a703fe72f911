import type { ComponentProps } from 'react';
import { Link } from './link.tsx';

const BASE =
  'inline-flex min-h-9 shrink-0 items-center justify-center gap-1.5 rounded-lg font-medium whitespace-nowrap disabled:opacity-50';

const VARIANTS = {
  primary: 'bg-accent px-3.5 text-on-accent hover:brightness-110',
  secondary: 'border bg-surface px-3.5 shadow-xs hover:bg-subtle',
  danger: 'bg-danger px-3.5 text-surface hover:brightness-110',
  quiet: 'px-2.5 text-muted hover:bg-subtle hover:text-ink',
};

interface Styled {
  variant?: keyof typeof VARIANTS;
}

export function Button({
  variant = 'secondary',
  className = '',
  ...props
}: ComponentProps<'button'> & Styled) {
  return <button type="button" className={`${BASE} ${VARIANTS[variant]} ${className}`} {...props} />;
}

export function ButtonLink({ variant = 'secondary', ...props }: ComponentProps<typeof Link> & Styled) {
  return <Link className={`${BASE} ${VARIANTS[variant]}`} {...props} />;
}
