import type { ReactNode } from 'react';
import { Logo } from './logo.tsx';

/** A page outside any workspace. */
export function CenteredCard({
  title,
  text,
  children,
}: {
  title: string;
  text: string;
  children?: ReactNode;
}) {
  return (
    <main className="mx-auto flex min-h-dvh max-w-md flex-col items-center justify-center gap-6 p-4 pb-24">
      <title>{`${title} · Gatehouse`}</title>
      <Logo />
      <div className="card w-full space-y-5 p-6 shadow-xs sm:p-8">
        <div className="space-y-1">
          <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
          <p className="text-muted wrap-anywhere">{text}</p>
        </div>
        {children}
      </div>
    </main>
  );
}
