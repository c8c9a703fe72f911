import { definePlugin } from '../../pipeline/index.ts';
import { createKeyAuthHandler } from './handler.ts';
import { apiKeys, keyAuthFields, looksSomewhere } from './schema.ts';

export const keyAuth = definePlugin({
  name: 'key-auth',
  title: 'Key Authentication',
  category: 'Authentication',
  description: 'Identify consumers by an API key in a header, the query or the body.',
  priority: 1003,
  appliesToConsumers: false,
  fields: keyAuthFields,
  rules: [looksSomewhere],
  // Only Kong's hosted service has keys elsewhere than on consumers, but every dump lists where to look.
  unsupported: { identity_realms: 'any' },
  entities: [apiKeys],
  create: createKeyAuthHandler,
});
