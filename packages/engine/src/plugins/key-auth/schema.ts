import { randomToken } from '../../crypto/index.ts';
import { defineEntity, identityFields, tags } from '../../entities/index.ts';
import { checks, field, type Rule, type ValuesOf } from '../../schema/index.ts';

export const keyAuthFields = {
  key_names: field.array(field.string({ check: checks.headerName }), {
    default: ['apikey'],
    min: 1,
    help: 'The names under which a key may come.',
  }),
  key_in_header: field.boolean({ default: true, help: 'Look for the key in the headers.' }),
  key_in_query: field.boolean({ default: true, help: 'Look for the key in the query.' }),
  key_in_body: field.boolean({
    default: false,
    help: 'Look for the key in a form or JSON body of up to 64 KB.',
  }),
  hide_credentials: field.boolean({
    default: false,
    help: 'Remove the key before the request goes to the service.',
  }),
  run_on_preflight: field.boolean({ default: true, help: 'When off, OPTIONS requests need no key.' }),
  anonymous: field.string({ help: 'Id or username of the consumer that callers without a good key become.' }),
  realm: field.string({
    check: checks.matching(/^[ !#-[\]-~]*$/, 'expected printable ASCII without quotes or backslashes'),
    help: 'Named in WWW-Authenticate. Unset, "kong".',
  }),
};

export type KeyAuthConfig = ValuesOf<typeof keyAuthFields>;

export const looksSomewhere: Rule<KeyAuthConfig> = ({ key_in_header, key_in_query, key_in_body }) =>
  key_in_header || key_in_query || key_in_body
    ? undefined
    : { path: [], message: "one of 'key_in_header', 'key_in_query' and 'key_in_body' must be true" };

export const apiKeys = defineEntity({
  kind: 'keyauth_credentials',
  label: 'API key',
  paths: { top: 'key-auths', nested: 'key-auth' },
  urlKey: 'key',
  unique: [['key']],
  fields: {
    ...identityFields,
    consumer: field.foreign('consumers', 'cascade', { required: true, help: 'Whom the key stands for.' }),
    key: field.string({ generate: () => randomToken(24), secret: true, help: 'Generated if left out.' }),
    ttl: field.integer({
      min: 0,
      help: 'Seconds from its creation for which it works. Unset or 0, for ever.',
    }),
    tags,
  },
});
