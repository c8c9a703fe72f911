import { definePlugin } from '../../pipeline/index.ts';
import { createAclHandler } from './handler.ts';
import { aclFields, acls, oneListOnly } from './schema.ts';

export const acl = definePlugin({
  name: 'acl',
  title: 'ACL',
  category: 'Traffic control',
  description: 'Allow or deny callers by the groups of their consumer or token.',
  priority: 950,
  appliesToConsumers: false,
  judgesTokens: true,
  fields: aclFields,
  unsupported: { include_consumer_groups: [], always_use_authenticated_groups: [] },
  rules: [oneListOnly],
  entities: [acls],
  create: createAclHandler,
});
