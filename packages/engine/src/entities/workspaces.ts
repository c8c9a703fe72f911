import { checks, field } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields } from './definition.ts';

export const DEFAULT_WORKSPACE = 'default';

export const workspaces = defineEntity({
  kind: 'workspaces',
  label: 'workspace',
  paths: { top: 'workspaces', nested: 'workspaces' },
  urlKey: 'name',
  unique: [['name']],
  fields: {
    ...identityFields,
    name: field.string({
      required: true,
      check: checks.entityName,
      help: 'Also its prefix in the Admin API.',
    }),
    comment: field.string({ help: 'What the workspace is for.' }),
  },
});

export type Workspace = EntityOf<typeof workspaces>;
