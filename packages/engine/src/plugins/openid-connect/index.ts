import { definePlugin } from '../../pipeline/index.ts';
import { companions, issuers, keySets } from './entities.ts';
import { oidcFields } from './schema/index.ts';
import { oidcRules } from './schema/rules.ts';

export * from './entities.ts';
export { type Config, oidcFields } from './schema/index.ts';

export const openidConnect = definePlugin({
  name: 'openid-connect',
  title: 'OpenID Connect',
  category: 'Authentication',
  description: 'Sign in browsers and check API tokens with any OpenID Connect provider.',
  priority: 1000,
  appliesToConsumers: false,
  fields: oidcFields,
  essentials: ['issuer', 'auth_methods', 'client_id', 'client_secret', 'audience_required', 'session_secret'],
  rules: oidcRules(Object.keys(oidcFields)),
  entities: [issuers, keySets],
  rebuildsOn: [issuers.kind, keySets.kind],
  companions,
  create() {
    throw new Error('This build declares the plugin but cannot enforce it');
  },
});
