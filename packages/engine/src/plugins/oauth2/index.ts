import { definePlugin } from '../../pipeline/index.ts';
import { applications, tokens } from './entities.ts';
import { createOauth2Handler } from './handler.ts';
import { oauth2Fields, oauth2Rules } from './schema.ts';

export const oauth2 = definePlugin({
  name: 'oauth2',
  title: 'OAuth 2.0',
  category: 'Authentication',
  description: "Issue and check the gateway's own OAuth 2.0 tokens for consumers' applications.",
  priority: 1004,
  appliesToConsumers: false,
  judgesTokens: true,
  fields: oauth2Fields,
  unsupported: { persistent_refresh_token: [], realm: [] },
  rules: oauth2Rules,
  entities: [applications, tokens],
  create: createOauth2Handler,
});
