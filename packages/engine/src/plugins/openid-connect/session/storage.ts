import { fingerprint, randomToken, sha256 } from '../../../crypto/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import { quote, Refusal } from '../refusal.ts';
import type { Config } from '../schema/index.ts';
import { bindingOf, checkBinding } from './binding.ts';
import { lastingIdOf } from './revocations.ts';
import { expiryOfSession, idleEndOf, LONGEST_LIFE_SECONDS, renewed, type Session } from './session.ts';

/** How long a replaced id still leads to its successor, for the requests that are already under way with it. */
const REPLACED_ID_SECONDS = 10;
const MOST_REPLACED_IDS = 32;
/** Starts what a store holds under a replaced id. No sealed text has this character. */
const REPLACED_BY = '>';

const storageKey = (config: Config, id: string) => (config.session_hash_storage_key ? sha256(id) : id);

/** The sealed session that the request's cookie holds or points to; a refusal if there is none behind it. */
export async function fetchSealedSession(attempt: Attempt, cookie: string): Promise<string> {
  const { sessionCodec: codec, sessionStore: store } = attempt.instance;
  if (!store) return cookie;
  const content = codec.open(cookie);
  if (!content || !('storedId' in content)) throw new Refusal('session_invalid');
  let id = content.storedId;
  for (let replaced = 0; replaced <= MOST_REPLACED_IDS; replaced += 1) {
    const stored = await store.read(storageKey(attempt.config, id));
    if (stored === undefined) break;
    if (!stored.startsWith(REPLACED_BY)) return stored;
    const successor = codec.open(stored.slice(REPLACED_BY.length));
    if (!successor || !('storedId' in successor)) break;
    id = successor.storedId;
    attempt.cameWithReplacedId = true;
  }
  throw new Refusal('session_unknown');
}

export function openSession({ instance }: Attempt, sealed: string): Session {
  const content = instance.sessionCodec.open(sealed);
  if (!content || !('session' in content)) throw new Refusal('session_invalid');
  return content.session;
}

/** Makes it the request's session, if it was made under settings that this route shares. It may have ended. */
export function adoptSession(attempt: Attempt, session: Session): Session {
  const { config, instance, exchange } = attempt;
  if (session.trust !== instance.trust) throw new Refusal('session_untrusted');
  if (instance.clients.length > 0 && !attempt.useClient(session.clientId)) {
    const expected = instance.clients.map((client) => client.id).join(' or ');
    throw new Refusal('session_untrusted', {
      parameter: 'client_id',
      expected,
      received: quote(session.clientId),
    });
  }
  if (session.audience !== config.session_audience) {
    throw new Refusal('session_untrusted', {
      parameter: 'session_audience',
      expected: config.session_audience,
      received: session.audience,
    });
  }
  checkBinding(config, exchange, session.binding);
  attempt.session = session;
  return session;
}

export function startsSession(
  { config, instance, exchange }: Attempt,
  { method, senderConstrained }: Identity,
): boolean {
  return (
    !senderConstrained &&
    exchange.testedToken === null &&
    method !== 'session' &&
    instance.enabled.has('session') &&
    !config.disable_session?.includes(method)
  );
}

export function newSession(attempt: Attempt, { method, tokens, idToken, accessToken }: Identity): Session {
  const [iss, sub, sid] = ['iss', 'sub', 'sid'].map((name) => {
    const value = (idToken ?? accessToken)?.claims[name];
    return typeof value === 'string' ? value : undefined;
  });
  const now = Date.now();
  const { trust } = attempt.instance;
  const clientId = attempt.client?.id ?? null;
  return {
    id: randomToken(16),
    login: iss === undefined ? undefined : { iss, sub, sid },
    trust,
    method,
    clientId,
    audience: attempt.config.session_audience,
    subject: attempt.subject,
    binding: bindingOf(attempt.config, attempt.exchange),
    createdAt: now,
    usedAt: now,
    ...renewed(attempt.config, now),
    tokens,
  };
}

/** Gives the value of the cookie that it sets. */
export async function saveSession(
  attempt: Attempt,
  session: Session,
  mode: 'create' | 'replace',
): Promise<string> {
  const { config, instance, exchange, parameters } = attempt;
  const { sessionCodec: codec, sessionStore: store } = instance;
  let value = codec.sealSession(session);
  if (store) {
    const leftMs = Math.min(expiryOfSession(config, session), idleEndOf(config, session)) - Date.now();
    const ttlSeconds = Math.min(Math.max(Math.ceil(leftMs / 1000), 1), LONGEST_LIFE_SECONDS);
    await store.write(storageKey(config, session.id), value, ttlSeconds, mode);
    await listSession(attempt, session, ttlSeconds);
    value = codec.sealId(session.id);
  }
  setSessionCookies(
    attempt,
    instance.sessionCookie.write(value, parameters.cookies, exchange.request.scheme),
  );
  attempt.session = session;
  return value;
}

/** Saves a session that was renewed or refreshed, under a new id if `session_strategy` says so. */
export async function saveChangedSession(attempt: Attempt, session: Session): Promise<void> {
  const { config, instance } = attempt;
  if (config.session_strategy === 'default' || attempt.cameWithReplacedId) {
    await saveSession(attempt, session, 'replace');
    return;
  }
  // Parallel requests must agree on the new id, or a logout would end only one of several sessions.
  const id = fingerprint('next session id', instance.secret, session.id).slice(0, session.id.length);
  await saveSession(attempt, { ...session, id, firstId: lastingIdOf(session) }, 'create');
  await instance.sessionStore?.write(
    storageKey(config, session.id),
    REPLACED_BY + instance.sessionCodec.sealId(id),
    REPLACED_ID_SECONDS,
    'replace',
  );
  await listSession(attempt, session, 0);
}

export function clearSessionCookies(attempt: Attempt): void {
  const { instance, exchange, parameters } = attempt;
  setSessionCookies(
    attempt,
    instance.sessionCookie.clear(parameters.cookies.keys(), exchange.request.scheme),
  );
}

export async function endSession(attempt: Attempt, session = attempt.session): Promise<void> {
  if (!session) return;
  clearSessionCookies(attempt);
  attempt.session = undefined;
  const { config, instance } = attempt;
  await instance.sessionStore?.remove(storageKey(config, session.id));
  await listSession(attempt, session, 0);
}

/** With `session_store_metadata`, for the operator's own tools. Zero seconds takes the session off the list. */
async function listSession(
  { config, instance }: Attempt,
  { id, audience, subject }: Session,
  ttlSeconds: number,
): Promise<void> {
  if (!config.session_store_metadata || subject === undefined) return;
  const owner = config.session_hash_subject ? sha256(subject) : Buffer.from(subject).toString('base64url');
  await instance.sessionStore?.list(
    `${Buffer.from(audience).toString('base64url')}:${owner}`,
    storageKey(config, id),
    ttlSeconds,
  );
}

function setSessionCookies({ cookiesToSet, instance }: Attempt, cookies: ReadonlyMap<string, string>): void {
  for (const name of cookiesToSet.keys()) if (instance.sessionCookie.owns(name)) cookiesToSet.delete(name);
  for (const [name, cookie] of cookies) cookiesToSet.set(name, cookie);
}
