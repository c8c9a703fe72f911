import { randomToken } from '../../../crypto/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import { quote, Refusal } from '../refusal.ts';
import { expiryOfSession, idleEndOf, renewed, type Session } from './session.ts';

/** How long a replaced id still works, for the requests that are already under way with it. */
const REPLACED_ID_SECONDS = 10;
const UNLIMITED_SESSION_SECONDS = 400 * 24 * 3600;

/** The sealed session that the request's cookie holds or points to; a refusal if there is none behind it. */
export async function fetchSealedSession({ instance }: Attempt, cookie: string): Promise<string> {
  if (!instance.sessionStore) return cookie;
  const content = instance.sessionCodec.open(cookie);
  if (!content || !('storedId' in content)) throw new Refusal('session_invalid');
  const sealed = await instance.sessionStore.read(content.storedId);
  if (sealed === undefined) throw new Refusal('session_unknown');
  return sealed;
}

/** Makes it the request's session, if it was made under settings that this route shares. It may have ended. */
export function adoptSession(attempt: Attempt, sealed: string): Session {
  const { instance } = attempt;
  const content = instance.sessionCodec.open(sealed);
  if (!content || !('session' in content)) throw new Refusal('session_invalid');
  const { session } = content;
  if (session.trust !== instance.trust) throw new Refusal('session_untrusted');
  if (instance.clients.length > 0 && !attempt.useClient(session.clientId)) {
    const expected = instance.clients.map((client) => client.id).join(' or ');
    throw new Refusal('session_untrusted', {
      parameter: 'client_id',
      expected,
      received: quote(session.clientId),
    });
  }
  attempt.session = session;
  return session;
}

export function startsSession({ config, instance }: Attempt, { method }: Identity): boolean {
  return method !== 'session' && instance.enabled.has('session') && !config.disable_session?.includes(method);
}

export function newSession(attempt: Attempt, { method, tokens }: Identity): Session {
  const now = Date.now();
  const { trust } = attempt.instance;
  const clientId = attempt.client?.id ?? null;
  return {
    id: randomToken(16),
    trust,
    method,
    clientId,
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
    await store.write(
      session.id,
      value,
      Math.min(Math.max(Math.ceil(leftMs / 1000), 1), UNLIMITED_SESSION_SECONDS),
      mode,
    );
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
  if (config.session_strategy === 'default') await saveSession(attempt, session, 'replace');
  else {
    await saveSession(attempt, { ...session, id: randomToken(16) }, 'create');
    await instance.sessionStore?.write(
      session.id,
      instance.sessionCodec.sealSession(session),
      REPLACED_ID_SECONDS,
      'replace',
    );
  }
}

export function clearSessionCookies(attempt: Attempt): void {
  const { instance, exchange, parameters } = attempt;
  setSessionCookies(
    attempt,
    instance.sessionCookie.clear(parameters.cookies.keys(), exchange.request.scheme),
  );
}

export async function endSession(attempt: Attempt): Promise<void> {
  const { session } = attempt;
  if (!session) return;
  clearSessionCookies(attempt);
  attempt.session = undefined;
  await attempt.instance.sessionStore?.remove(session.id);
}

function setSessionCookies({ cookiesToSet, instance }: Attempt, cookies: ReadonlyMap<string, string>): void {
  for (const name of cookiesToSet.keys()) if (instance.sessionCookie.owns(name)) cookiesToSet.delete(name);
  for (const [name, cookie] of cookies) cookiesToSet.set(name, cookie);
}
