import { field, validate } from '@gatehouse/engine/schema';
import { ServiceError, schemaViolation } from '../errors.ts';
import type { Actor, AdminService, ApiToken } from '../services.ts';
import type { AdminToken } from '../store/generated/client.ts';
import type { Store } from '../store/store.ts';
import { issueToken, resolveToken } from './tokens.ts';

const MOST_TOKENS = 100;

const tokenFields = {
  name: field.string({
    required: true,
    check: (name: string) => (name.length > 100 ? 'length must be at most 100' : undefined),
  }),
};

function ownedBy({ id }: Actor) {
  if (id === null)
    throw new ServiceError('forbidden', 'API tokens belong to an admin. Sign in to manage them.');
  return { adminId: id, purpose: 'api' } as const;
}

function present({ id, name, createdAt }: AdminToken): ApiToken {
  return { id, name, created_at: Math.floor(createdAt.getTime() / 1000) };
}

type ApiTokens = Pick<
  AdminService,
  'resolveApiToken' | 'createApiToken' | 'listApiTokens' | 'revokeApiToken'
>;

export function createApiTokens(store: Store): ApiTokens {
  return {
    resolveApiToken: (token) => resolveToken(store.database, 'api', token),

    async createApiToken(actor, name) {
      const owner = ownedBy(actor);
      const { problems } = validate(tokenFields, { name });
      if (problems.length > 0) throw schemaViolation(problems);
      return store.exclusively(async (database) => {
        if ((await database.adminToken.count({ where: owner })) >= MOST_TOKENS) {
          throw new ServiceError(
            'bad request',
            `An admin can have ${MOST_TOKENS} API tokens. Revoke one first.`,
          );
        }
        const { token, row } = await issueToken(database, { ...owner, name });
        return { ...present(row), token };
      });
    },

    async listApiTokens(actor) {
      const rows = await store.database.adminToken.findMany({
        where: ownedBy(actor),
        orderBy: { createdAt: 'asc' },
      });
      return rows.map(present);
    },

    async revokeApiToken(actor, id) {
      await store.database.adminToken.deleteMany({ where: { ...ownedBy(actor), id } });
    },
  };
}
