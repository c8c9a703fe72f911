'use client';

import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { Page, Section } from '../../components/page.tsx';
import { Loaded } from '../../components/states.tsx';
import { useToast } from '../../components/toast.tsx';
import { useTRPC, useTRPCClient } from '../../lib/trpc.ts';
import { AdminOverview } from '../admins/admin-page.tsx';
import { CredentialsForm } from '../auth/credentials-form.tsx';
import { ApiTokens } from './api-tokens.tsx';

export function AccountPage() {
  const query = useQuery(useTRPC().account.self.queryOptions());
  return (
    <Loaded query={query}>
      {(admin) => (
        <Page title="Your account" description={admin.username}>
          <AdminOverview admin={admin} />
          <ApiTokens />
          {admin.sign_in === 'password' && <Password />}
        </Page>
      )}
    </Loaded>
  );
}

function Password() {
  const client = useTRPCClient();
  const toast = useToast();
  // A new key empties the form.
  const [changes, setChanges] = useState(0);
  return (
    <Section title="Password">
      <div className="max-w-sm p-4">
        <CredentialsForm
          key={changes}
          verb="Change password"
          proof="old_password"
          choosing
          onSubmit={async (values) => {
            await client.account.changePassword.mutate({ values });
            toast('Password changed. Your other sessions have ended.');
            setChanges(changes + 1);
          }}
        />
      </div>
    </Section>
  );
}
