import { definePlugin } from '../../pipeline/index.ts';
import { createIpRestrictionHandler } from './handler.ts';
import { hasList, ipRestrictionFields } from './schema.ts';

export const ipRestriction = definePlugin({
  name: 'ip-restriction',
  title: 'IP Restriction',
  category: 'Security',
  description: 'Allow or deny callers by their IP address.',
  priority: 990,
  appliesToConsumers: true,
  fields: ipRestrictionFields,
  rules: [hasList],
  create: createIpRestrictionHandler,
});
