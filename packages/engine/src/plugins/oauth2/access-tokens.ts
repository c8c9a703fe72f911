import type { Service } from '../../entities/index.ts';
import type { EntityLookup } from '../../pipeline/index.ts';
import { type Application, applications, type Token, tokenDigest, tokens } from './entities.ts';

export interface LiveToken {
  token: Token;
  application: Application;
  /** Epoch milliseconds. */
  expiresAt: number | undefined;
}

/** The unexpired token with this value, if the service may accept it. */
export function findLiveToken(
  entities: EntityLookup,
  value: string,
  service: Service | null,
): LiveToken | undefined {
  const [token] = entities.findAll(tokens, 'access_token', tokenDigest(value));
  if (!token || (token.service !== null && token.service.id !== service?.id)) return undefined;
  const expiresAt = token.expires_in === 0 ? undefined : (token.created_at + token.expires_in) * 1000;
  const [application] = entities.findAll(applications, 'id', token.credential.id);
  return application && Date.now() < (expiresAt ?? Infinity) ? { token, application, expiresAt } : undefined;
}
