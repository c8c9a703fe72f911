import { ipRange } from '../../http/index.ts';
import { field, type Rule, type ValuesOf } from '../../schema/index.ts';

const range = field.string({ check: ipRange });

export const ipRestrictionFields = {
  allow: field.array(range, { aliases: ['whitelist'], help: 'Only these addresses and CIDR ranges pass.' }),
  deny: field.array(range, {
    aliases: ['blacklist'],
    help: 'These are refused, even if they are also allowed.',
  }),
  status: field.integer({ default: 403, min: 400, max: 599, help: 'The status of a refusal.' }),
  message: field.string({ default: 'Your IP address is not allowed', help: 'The message of a refusal.' }),
};

export type IpRestrictionConfig = ValuesOf<typeof ipRestrictionFields>;

export const hasList: Rule<IpRestrictionConfig> = ({ allow, deny }) =>
  allow?.length || deny?.length
    ? undefined
    : { path: [], message: "at least one of these fields must be non-empty: 'config.allow', 'config.deny'" };
