import { defineEntity, identityFields, tags } from '../../entities/index.ts';
import { field, type Rule, type ValuesOf } from '../../schema/index.ts';

export const aclFields = {
  allow: field.array(field.string(), { aliases: ['whitelist'], help: 'Only members of these groups pass.' }),
  deny: field.array(field.string(), { aliases: ['blacklist'], help: 'Members of these groups are refused.' }),
  hide_groups_header: field.boolean({
    default: false,
    help: "Do not send the caller's groups to the service.",
  }),
};

export type AclConfig = ValuesOf<typeof aclFields>;

export const oneListOnly: Rule<AclConfig> = ({ allow, deny }) =>
  Boolean(allow?.length) === Boolean(deny?.length)
    ? { path: [], message: "exactly one of these fields must be non-empty: 'config.allow', 'config.deny'" }
    : undefined;

export const acls = defineEntity({
  kind: 'acls',
  label: 'group',
  paths: { top: 'acls', nested: 'acls' },
  // Unique only below a consumer, so only there does it stand for the id.
  urlKey: 'group',
  unique: [['consumer', 'group']],
  fields: {
    ...identityFields,
    consumer: field.foreign('consumers', 'cascade', { required: true, help: 'The member.' }),
    group: field.string({ required: true, help: 'A name that acl plugins allow or deny.' }),
    tags,
  },
});
