import { certificates } from '../../entities/index.ts';
import { definePlugin } from '../../pipeline/index.ts';
import { guardedHeaders } from './admission/headers.ts';
import { companions, issuers, keySets } from './entities.ts';
import { createOidcHandler } from './handler.ts';
import { PLUGIN_NAME } from './respond.ts';
import { oidcFields } from './schema/index.ts';
import { adminClaimElsewhere, oidcRules } from './schema/rules.ts';
import { UNSUPPORTED_PARAMETERS } from './schema/unsupported.ts';
import { revocations } from './session/revocations.ts';

export * from './check/index.ts';
export * from './entities.ts';
export { explanationPage } from './login/pages.ts';
export * from './provider/describe-issuer.ts';
export * from './reasons.ts';
export { type Config, oidcFields } from './schema/index.ts';
export { revocationKey, revocations } from './session/revocations.ts';
export { longestSessionSeconds } from './session/session.ts';

export const parameterRules = oidcRules(Object.keys(oidcFields));

export const openidConnect = definePlugin({
  name: PLUGIN_NAME,
  title: 'OpenID Connect',
  category: 'Authentication',
  description: 'Sign in browsers and check API tokens with any OpenID Connect provider.',
  priority: 1000,
  appliesToConsumers: false,
  judgesTokens: true,
  fields: oidcFields,
  essentials: ['issuer', 'auth_methods', 'client_id', 'client_secret', 'audience_required', 'session_secret'],
  rules: [...parameterRules, adminClaimElsewhere],
  unsupported: UNSUPPORTED_PARAMETERS,
  entities: [issuers, keySets, revocations],
  rebuildsOn: [issuers.kind, keySets.kind, certificates.kind],
  companions,
  guardedHeaders,
  wantsClientCertificate: (config) => config.proof_of_possession_mtls !== 'off',
  create: createOidcHandler,
});
