import { definePlugin } from '../../pipeline/index.ts';
import { createRateLimitingHandler } from './handler.ts';
import { rateLimitingFields, rateLimitingRules, UNSUPPORTED } from './schema.ts';

export const rateLimiting = definePlugin({
  name: 'rate-limiting',
  title: 'Rate Limiting',
  category: 'Traffic control',
  description: 'Limit how many requests a caller may make in a second, a minute or longer.',
  priority: 901,
  appliesToConsumers: true,
  fields: rateLimitingFields,
  essentials: ['second', 'minute', 'hour', 'day', 'limit_by', 'policy'],
  rules: rateLimitingRules,
  unsupported: UNSUPPORTED,
  create: createRateLimitingHandler,
});
