import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import { quote, Refusal } from '../refusal.ts';
import { formatTime, secondsOf } from './claims.ts';

/** Whether authenticating again could lift the refusal. */
export function needsStepUp(refusal: Refusal | undefined): boolean {
  return refusal?.reason === 'authentication_too_old' || refusal?.reason === 'authentication_too_weak';
}

/** `acr_values_required` and `max_age`: how, and how recently, the user must have authenticated. */
export function checkAuthentication(attempt: Attempt, identity: Identity): void {
  const { acr_values_required: levels, max_age, leeway } = attempt.config;
  const sources = [identity.idToken, identity.accessToken, identity.introspection, identity.userInfo];
  const claim = (name: string) =>
    sources.map((source) => source?.claims[name]).find((value) => value != null);
  if (levels?.length && !levels.some((level) => level === claim('acr'))) {
    throw new Refusal('authentication_too_weak', {
      expected: levels.join(' or '),
      received: quote(claim('acr')),
    });
  }
  if (max_age === null) return;
  const authTime = secondsOf(claim('auth_time'));
  // auth_time is in whole seconds, so the moment that it stands for may be up to one later.
  const allowedMs = (max_age + leeway + 1) * 1000;
  const earliest = (identity.loginStartedAt ?? Date.now()) - allowedMs;
  if (authTime === undefined || authTime * 1000 <= earliest) {
    const received = authTime === undefined ? '(none)' : formatTime(authTime * 1000);
    throw new Refusal('authentication_too_old', {
      expected: `auth_time after ${formatTime(earliest)}`,
      received,
    });
  }
  attempt.holdsUntil(authTime * 1000 + allowedMs);
}
