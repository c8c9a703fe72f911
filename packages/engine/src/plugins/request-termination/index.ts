import { definePlugin } from '../../pipeline/index.ts';
import { createTerminationHandler } from './handler.ts';
import { oneAnswerOnly, terminationFields } from './schema.ts';

export const requestTermination = definePlugin({
  name: 'request-termination',
  title: 'Request Termination',
  category: 'Traffic control',
  description: 'Answer requests with a fixed status and message, without calling the service.',
  priority: 2,
  appliesToConsumers: true,
  fields: terminationFields,
  rules: [oneAnswerOnly],
  create: createTerminationHandler,
});
