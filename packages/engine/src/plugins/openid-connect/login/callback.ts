import type { Exchange } from '../../../pipeline/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Instance } from '../instance.ts';
import { STATE_PREFIX } from './state.ts';

/** Marks an answer that the browser has already been made to send again from this site. */
export const RESENT = 'gatehouse_resent';

const ANSWER_PARAMETERS = [
  'state',
  'code',
  'iss',
  'session_state',
  'error',
  'error_description',
  'error_uri',
  'id_token',
  'access_token',
  'token_type',
  'expires_in',
  'scope',
  RESENT,
] as const;

/** The provider's answer to an authorization request, as the browser brought it. */
export interface Callback {
  place: 'query' | 'body';
  answer: Partial<Record<(typeof ANSWER_PARAMETERS)[number], string>>;
}

/** Cheap enough for every request. */
export function mayBeCallback({ config, enabled }: Instance, exchange: Exchange): boolean {
  if (!enabled.has('authorization_code')) return false;
  const { method, query } = exchange.request;
  if (query.includes(`state=${STATE_PREFIX}`)) return true;
  if (method !== 'POST' || config.response_mode === 'query') return false;
  return exchange.header('content-type')?.startsWith('application/x-www-form-urlencoded') ?? false;
}

export async function findCallback({
  instance,
  exchange,
  parameters,
}: Attempt): Promise<Callback | undefined> {
  if (!mayBeCallback(instance, exchange)) return undefined;
  for (const place of ['query', 'body'] as const) {
    if (!(await parameters[place]('state'))?.startsWith(STATE_PREFIX)) continue;
    const answer: Callback['answer'] = {};
    for (const name of ANSWER_PARAMETERS) {
      const value = await parameters[place](name);
      if (value !== undefined) answer[name] = value;
    }
    return { place, answer };
  }
  return undefined;
}
