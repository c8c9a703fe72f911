'use client';

import { useSearchParams } from 'next/navigation';
import { ButtonLink } from '../../components/button.tsx';
import { CenteredCard } from '../../components/centered-card.tsx';
import { Loaded } from '../../components/states.tsx';
import { useTRPCClient } from '../../lib/trpc.ts';
import { CredentialsForm } from './credentials-form.tsx';
import { AwaitingSetup } from './sign-in-gate.tsx';
import { useSession } from './use-session.ts';

export function SetupPage() {
  const token = useSearchParams().get('token');
  return (
    <Loaded query={useSession()}>
      {({ setupPending }) => {
        if (!setupPending) return <AlreadySetUp />;
        return token ? <FirstAdmin token={token} /> : <AwaitingSetup />;
      }}
    </Loaded>
  );
}

function FirstAdmin({ token }: { token: string }) {
  const client = useTRPCClient();
  return (
    <CenteredCard title="Welcome to Gatehouse" text="Create the first admin. This link works once.">
      <CredentialsForm
        verb="Create admin"
        proof="username"
        choosing
        onSubmit={async (credentials) => {
          await client.auth.setUp.mutate({ token, ...credentials });
          location.replace('/');
        }}
      />
    </CenteredCard>
  );
}

function AlreadySetUp() {
  return (
    <CenteredCard
      title="Already set up"
      text="This gateway has an admin, so the set-up link no longer works."
    >
      <ButtonLink href="/" variant="primary">
        Go to sign-in
      </ButtonLink>
    </CenteredCard>
  );
}
