import type { ReactNode } from 'react';
import './globals.css';
import { Providers } from './providers.tsx';

// Each response has its own script nonce, so no page can be rendered ahead of time.
export const dynamic = 'force-dynamic';

export default function RootLayout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <Providers>{children}</Providers>
      </body>
    </html>
  );
}
