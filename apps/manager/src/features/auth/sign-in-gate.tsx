'use client';

import { useQueryClient } from '@tanstack/react-query';
import { KeyRound } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../../components/button.tsx';
import { CenteredCard } from '../../components/centered-card.tsx';
import { Loaded } from '../../components/states.tsx';
import { useTRPCClient } from '../../lib/trpc.ts';
import { CredentialsForm } from './credentials-form.tsx';
import { useSession } from './use-session.ts';

/** Asks for a sign-in in place of the page. A session that expires hides the page, keeping what was typed. */
export function SignInGate({ children }: { children: ReactNode }) {
  const session = useSession();
  const [pageOwner, setPageOwner] = useState<string>();
  const name = session.data?.admin?.name;
  if (name !== undefined && name !== pageOwner) setPageOwner(name);
  return (
    <Loaded query={session}>
      {({ admin, setupPending, providerUrl }) => (
        <>
          {!admin &&
            (setupPending && !providerUrl ? (
              <AwaitingSetup />
            ) : (
              <SignIn again={pageOwner !== undefined} providerUrl={providerUrl} />
            ))}
          {pageOwner !== undefined && (
            <div key={pageOwner} hidden={!admin}>
              {children}
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}

export function AwaitingSetup() {
  return (
    <CenteredCard
      title="Finish setting up"
      text="There is no admin yet. To create the first one, open the set-up link that Gatehouse printed when it started."
    />
  );
}

function SignIn({ again, providerUrl }: { again: boolean; providerUrl: string | null }) {
  const client = useTRPCClient();
  const queries = useQueryClient();
  return (
    <CenteredCard
      title="Sign in"
      text={again ? 'Your session has ended. Sign in to go on where you were.' : 'Manage your gateway.'}
    >
      {providerUrl && (
        <>
          <Button
            className="w-full"
            onClick={() =>
              location.assign(
                `${providerUrl}?next=${encodeURIComponent(location.pathname + location.search)}`,
              )
            }
          >
            <KeyRound /> Use single sign-on
          </Button>
          <p className="flex items-center gap-3 text-muted before:flex-1 before:border-t before:border-line after:flex-1 after:border-t after:border-line">
            or
          </p>
        </>
      )}
      <CredentialsForm
        verb="Sign in"
        proof="username"
        onSubmit={async (credentials) => {
          await client.auth.signIn.mutate(credentials);
          await queries.invalidateQueries();
        }}
      />
    </CenteredCard>
  );
}
