import type { Attempt } from '../attempt.ts';
import type { Identity } from '../identity.ts';
import { Refusal } from '../refusal.ts';
import { formatTime, secondsOf } from './claims.ts';

export function checkAuthenticationAge(attempt: Attempt, identity: Identity): void {
  const { max_age, leeway } = attempt.config;
  if (max_age === null) return;
  const authTime = [identity.idToken, identity.accessToken, identity.introspection, identity.userInfo]
    .map((source) => secondsOf(source?.claims.auth_time))
    .find((seconds) => seconds !== undefined);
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
