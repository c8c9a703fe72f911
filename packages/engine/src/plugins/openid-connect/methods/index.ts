import type { Attempt } from '../attempt.ts';
import type { Credential } from '../identity.ts';
import type { AuthMethod } from '../schema/common.ts';
import { findAccessToken } from './access-token.ts';
import { findClientCredentials, findPassword } from './name-and-secret.ts';
import { findRefreshToken } from './refresh-token.ts';
import { findSession } from './session.ts';

export interface Search {
  /** The search runs if any of these is enabled. */
  methods: readonly AuthMethod[];
  find(attempt: Attempt): Promise<Credential | undefined>;
}

/** In the reference's order. The ninth method, a login, is for requests in which none of these finds anything. */
export const SEARCHES: readonly Search[] = [
  { methods: ['session'], find: findSession },
  { methods: ['bearer', 'kong_oauth2', 'introspection', 'userinfo'], find: findAccessToken },
  { methods: ['refresh_token'], find: findRefreshToken },
  { methods: ['password'], find: findPassword },
  { methods: ['client_credentials'], find: findClientCredentials },
];
