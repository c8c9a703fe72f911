import type { ValuesOf } from '../../../schema/index.ts';
import { authorizationFields } from './authorization.ts';
import { endpointFields } from './endpoints.ts';
import { generalFields } from './general.ts';
import { hardeningFields } from './hardening.ts';
import { headerFields } from './headers.ts';
import { loginFields } from './login.ts';
import { sessionFields } from './session.ts';
import { sessionStoreFields } from './session-stores.ts';
import { transportFields } from './transport.ts';

export const oidcFields = {
  ...generalFields,
  ...authorizationFields,
  ...headerFields,
  ...loginFields,
  ...sessionFields,
  ...sessionStoreFields,
  ...endpointFields,
  ...hardeningFields,
  ...transportFields,
};

export type Config = ValuesOf<typeof oidcFields>;

export type Parameter = keyof Config;

/** The parameters whose value is of the given type. */
export type ParameterOf<T> = { [K in Parameter]: NonNullable<Config[K]> extends T ? K : never }[Parameter];
