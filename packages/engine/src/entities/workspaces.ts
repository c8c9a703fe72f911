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
    vault_prefixes: field.array(
      field.string({
        check: checks.matching(/^[A-Z0-9_]+$/, 'use upper-case letters, digits and underscores'),
      }),
      {
        help: 'Its admins may make vault references to variables and files that start with one of these. TEAM_A_ also stands for team-a- and team-a/.',
        max: 100,
      },
    ),
  },
});

export type Workspace = EntityOf<typeof workspaces>;
