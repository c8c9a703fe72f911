import { useMutation, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { Button } from '../../components/button.tsx';
import { CodeBlock } from '../../components/code-block.tsx';
import { ConfirmButton } from '../../components/confirm.tsx';
import { Notice } from '../../components/notice.tsx';
import { Section } from '../../components/page.tsx';
import { Loaded } from '../../components/states.tsx';
import { Time } from '../../components/time.tsx';
import { messageOf } from '../../lib/errors.ts';
import { useTRPC, useTRPCClient } from '../../lib/trpc.ts';

export function ApiTokens() {
  const trpc = useTRPC();
  const client = useTRPCClient();
  const [name, setName] = useState('');
  const query = useQuery(trpc.account.tokens.queryOptions());
  const create = useMutation(
    trpc.account.createToken.mutationOptions({
      gcTime: 0,
      onSuccess() {
        setName('');
        return query.refetch();
      },
    }),
  );
  async function revoke(id: string) {
    await client.account.revokeToken.mutate({ id });
    if (create.data?.id === id) create.reset();
    await query.refetch();
  }
  return (
    <Section title="API tokens">
      <div className="space-y-3 p-4">
        <p className="text-muted">
          A token acts as you in the Admin API. Send it in <span className="code">Kong-Admin-Token</span> or
          as a bearer token.
        </p>
        <form
          className="flex max-w-lg gap-2"
          onSubmit={(event) => {
            event.preventDefault();
            create.mutate({ name });
          }}
        >
          <input
            aria-label="Token name"
            placeholder="What it is for"
            required
            maxLength={100}
            className="control"
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
          <Button type="submit" variant="primary" disabled={create.isPending}>
            Create token
          </Button>
        </form>
        {create.error && <Notice tone="danger">{messageOf(create.error)}</Notice>}
        {create.data && (
          <>
            <Notice tone="good">Copy “{create.data.name}” now. It is not shown again.</Notice>
            <CodeBlock text={create.data.token} what="token" />
          </>
        )}
      </div>
      <Loaded query={query}>
        {(tokens) => (
          <ul className="divide-y border-t empty:hidden">
            {tokens.map(({ id, name, created_at, expires_at }) => (
              <li key={id} className="flex items-center justify-between gap-3 px-4 py-2.5">
                <div className="min-w-0">
                  <p className="font-medium wrap-anywhere">{name}</p>
                  <p className="text-muted">
                    Created <Time seconds={created_at} />
                    {expires_at !== null && (
                      <>
                        , ends <Time seconds={expires_at} />
                      </>
                    )}
                  </p>
                </div>
                <ConfirmButton
                  question={`Revoke “${name}”?`}
                  consequence="Whatever uses this token is refused from now on."
                  verb="Revoke"
                  dangerous
                  onConfirm={() => revoke(id)}
                >
                  Revoke
                </ConfirmButton>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Section>
  );
}
