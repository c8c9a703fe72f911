import { field } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, tags } from './definition.ts';

export const consumers = defineEntity({
  kind: 'consumers',
  label: 'consumer',
  paths: { top: 'consumers', nested: 'consumers' },
  urlKey: 'username',
  unique: [['username'], ['custom_id']],
  fields: {
    ...identityFields,
    username: field.string({ help: 'A unique name, sent to services as X-Consumer-Username.' }),
    custom_id: field.string({ help: 'Its id in a system of yours, sent as X-Consumer-Custom-ID.' }),
    tags,
  },
  rules: [
    ({ username, custom_id }) =>
      username === null && custom_id === null
        ? { path: [], message: "at least one of these fields must be non-empty: 'custom_id', 'username'" }
        : undefined,
  ],
});

export type Consumer = EntityOf<typeof consumers>;
