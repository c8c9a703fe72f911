import { randomUUID } from 'node:crypto';
import { secretsEqual, sha256 } from '@gatehouse/engine/crypto';
import { checks, field, validate } from '@gatehouse/engine/schema';
import { ServiceError, schemaViolation } from '../errors.ts';
import type { AdminService, Credentials, Session } from '../services.ts';
import type { Store } from '../store/store.ts';
import { createApiTokens } from './api-tokens.ts';
import { hashPassword, passwordMatches } from './passwords.ts';
import { SignInThrottle } from './throttle.ts';
import { issueToken, resolveToken, toActor } from './tokens.ts';

const SESSION_MS = 12 * 60 * 60_000;
const MOST_SESSIONS = 50;
const SHORTEST_PASSWORD = 12;

const usernameCheck = checks.matching(
  /^[\p{L}\p{N}._@+-]{1,100}$/u,
  "use up to 100 letters, digits and '.', '_', '@', '+', '-'",
);

const credentialFields = {
  username: field.string({ required: true, check: usernameCheck }),
  password: field.string({
    required: true,
    check: (password: string) =>
      password.length < SHORTEST_PASSWORD ? `use at least ${SHORTEST_PASSWORD} characters` : undefined,
  }),
};

const canonical = (username: string) => username.trim().normalize('NFKC').toLowerCase();

/** Null if there is an admin already. */
export async function createFirstAdmin(store: Store, { username, password }: Credentials) {
  if ((await store.database.admin.count()) > 0) return null;
  const passwordHash = await hashPassword(password);
  return store.exclusively(async (database) => {
    if ((await database.admin.count()) > 0) return null;
    return database.admin.create({
      data: {
        id: randomUUID(),
        username: canonical(username),
        passwordHash,
        superAdmin: true,
        createdAt: new Date(),
      },
      include: { roles: true },
    });
  });
}

function startSession(store: Store, admin: Parameters<typeof toActor>[0]): Promise<Session> {
  return store.exclusively(async (database) => {
    const owner = { adminId: admin.id, purpose: 'session' } as const;
    const surplus = await database.adminToken.findMany({
      where: owner,
      orderBy: { createdAt: 'desc' },
      skip: MOST_SESSIONS - 1,
    });
    await database.adminToken.deleteMany({
      where: { OR: [{ id: { in: surplus.map(({ id }) => id) } }, { expiresAt: { lte: new Date() } }] },
    });
    const expiresAt = new Date(Date.now() + SESSION_MS);
    const { token } = await issueToken(database, { ...owner, name: '', expiresAt });
    return { token, actor: toActor(admin), expiresAt: Math.floor(expiresAt.getTime() / 1000) };
  });
}

export function createAdminService(store: Store, setupToken: string): AdminService {
  const { database } = store;
  const throttle = new SignInThrottle();
  const staleLink = () =>
    new ServiceError(
      'forbidden',
      'This set-up link is used up or out of date. Gatehouse prints a new one at each start until it has an admin.',
    );

  return {
    ...createApiTokens(store),

    setupPending: async () => (await database.admin.count()) === 0,

    async completeSetup(token, { username, password }) {
      if (!secretsEqual(token, setupToken)) throw staleLink();
      const { problems } = validate(credentialFields, { username: canonical(username), password });
      if (problems.length > 0) throw schemaViolation(problems);
      const admin = await createFirstAdmin(store, { username, password });
      if (!admin) throw staleLink();
      return startSession(store, admin);
    },

    signIn(credentials, client) {
      const username = canonical(credentials.username);
      return throttle.attempt(username, client, async () => {
        const admin = usernameCheck(username)
          ? null
          : await database.admin.findUnique({ where: { username }, include: { roles: true } });
        const matches = await passwordMatches(credentials.password, admin?.passwordHash);
        if (!admin || !matches) throw new ServiceError('unauthenticated', 'Wrong user name or password');
        return startSession(store, admin);
      });
    },

    async signOut(token) {
      await database.adminToken.deleteMany({ where: { hash: sha256(token), purpose: 'session' } });
    },

    resolveSession: (token) => resolveToken(database, 'session', token),
  };
}
