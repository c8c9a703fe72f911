'use client';

import { Page } from '../../components/page.tsx';
import { Issuers } from './issuers.tsx';
import { OwnKeys } from './own-keys.tsx';

export function ProvidersPage() {
  return (
    <Page
      title="Providers"
      description="The identity providers that this workspace's plugins name, and the keys that we sign with."
    >
      <Issuers />
      <OwnKeys />
    </Page>
  );
}
