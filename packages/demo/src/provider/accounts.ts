import type { Claims, ClaimsUse, DemoProviderOptions } from './options.ts';

export interface DemoUser {
  /** Also the `sub` claim. */
  username: string;
  password: string;
  claims?: Claims;
}

const doe = (given: string, groups: string[], roles: string[]): DemoUser => ({
  username: given.toLowerCase(),
  password: 'doe',
  claims: {
    name: `${given} Doe`,
    given_name: given,
    family_name: 'Doe',
    email: `${given.toLowerCase()}@example.com`,
    email_verified: true,
    groups,
    roles,
  },
});

export const DEMO_USERS: readonly DemoUser[] = [
  doe('John', ['employee', 'marketing'], ['reader']),
  doe('Jane', ['employee', 'admins'], ['reader', 'admin']),
];

export function createAccounts({ users = [], claims, claimsIn = {} }: DemoProviderOptions) {
  const byName = new Map([...DEMO_USERS, ...users].map((user) => [user.username, user]));
  const sources = [claims, ...Object.values(claimsIn), ...[...byName.values()].map((user) => user.claims)];
  return {
    /** oidc-provider releases only the claims that it was told of at the start. */
    claimNames: [
      ...new Set(['preferred_username', ...sources.flatMap((source) => Object.keys(source ?? {}))]),
    ],
    exists: (username: string) => byName.has(username),
    accepts: (username: string, password: string) => byName.get(username)?.password === password,
    claimsOf: (username: string, use: ClaimsUse) => ({
      sub: username,
      preferred_username: username,
      ...byName.get(username)?.claims,
      ...claims,
      ...claimsIn[use],
    }),
    claimsOfClient: (clientId: string) => ({
      sub: clientId,
      preferred_username: `service-account-${clientId}`,
      ...claims,
      ...claimsIn.access_token,
    }),
  };
}

export type Accounts = ReturnType<typeof createAccounts>;
