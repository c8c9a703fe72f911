import { definePlugin } from '../../pipeline/index.ts';
import { createCorsHandler } from './handler.ts';
import { corsFields } from './schema.ts';

export const cors = definePlugin({
  name: 'cors',
  title: 'CORS',
  category: 'Security',
  description: 'Let pages of other origins call a service from the browser.',
  priority: 2000,
  appliesToConsumers: false,
  fields: corsFields,
  create: createCorsHandler,
});
