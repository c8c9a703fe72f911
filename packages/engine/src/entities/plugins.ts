import { checks, field } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, tags } from './definition.ts';

const PROTOCOLS = ['grpc', 'grpcs', 'http', 'https'] as const;
/** No route here has these, but Kong's dumps list them for plugins that could run on them. */
const OTHER_PROTOCOLS = ['ws', 'wss', 'tcp', 'tls', 'udp', 'tls_passthrough'] as const;

/** `config` is declared by the plugin that `name` names: see `fieldsOf`. */
export const plugins = defineEntity({
  kind: 'plugins',
  label: 'plugin',
  paths: { top: 'plugins', nested: 'plugins' },
  urlKey: 'instance_name',
  unique: [['instance_name']],
  unsupported: { consumer_group: [], ordering: [], partials: [], condition: [] },
  identity: ['name', 'service', 'route', 'consumer'],
  fields: {
    ...identityFields,
    name: field.string({ required: true, help: 'Which plugin this is an instance of.' }),
    instance_name: field.string({
      check: checks.entityName,
      help: 'A unique name, usable in place of the id.',
    }),
    enabled: field.boolean({ required: true, default: true, help: 'When off, the instance is passed over.' }),
    service: field.foreign('services', 'cascade', { help: 'Apply to this service only.' }),
    route: field.foreign('routes', 'cascade', { help: 'Apply to this route only.' }),
    consumer: field.foreign('consumers', 'cascade', { help: 'Apply to this consumer only.' }),
    protocols: field.array(field.choice([...PROTOCOLS, ...OTHER_PROTOCOLS]), {
      required: true,
      default: PROTOCOLS,
      min: 1,
      help: 'The request schemes on which the instance runs.',
    }),
    config: field.json({ required: true, default: {} }),
    tags,
  },
});

export type Plugin = EntityOf<typeof plugins>;
