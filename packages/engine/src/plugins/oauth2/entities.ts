import { randomToken } from '../../crypto/index.ts';
import { defineEntity, type EntityOf, identityFields, tags } from '../../entities/index.ts';
import { field } from '../../schema/index.ts';

const redirectUri = (value: string) =>
  URL.canParse(value) && !value.includes('#') ? undefined : 'expected an absolute URL without a fragment';

export const applications = defineEntity({
  kind: 'oauth2_credentials',
  label: 'OAuth 2.0 application',
  paths: { top: 'oauth2', nested: 'oauth2' },
  urlKey: 'client_id',
  unique: [['client_id']],
  fields: {
    ...identityFields,
    consumer: field.foreign('consumers', 'cascade', { required: true, help: 'Whom its tokens stand for.' }),
    name: field.string({ required: true, help: 'What people call the application.' }),
    client_id: field.string({ generate: () => randomToken(24), help: 'Generated if left out.' }),
    client_secret: field.string({
      generate: () => randomToken(24),
      secret: true,
      help: 'Generated if left out.',
    }),
    hash_secret: field.boolean({ required: true, default: false, help: 'Keep only a hash of the secret.' }),
    client_type: field.choice(['confidential', 'public'], {
      required: true,
      default: 'confidential',
      help: 'A public application has no secret to show, and uses PKCE instead.',
    }),
    redirect_uris: field.array(field.string({ check: redirectUri }), {
      help: 'Where codes and tokens may be sent.',
    }),
    tags,
  },
});

export type Application = EntityOf<typeof applications>;

/** `access_token` and `refresh_token` hold SHA-256 digests, never the tokens. */
export const tokens = defineEntity({
  kind: 'oauth2_tokens',
  label: 'OAuth 2.0 token',
  paths: { top: 'oauth2_tokens', nested: 'oauth2_tokens' },
  unique: [['access_token'], ['refresh_token']],
  fields: {
    ...identityFields,
    credential: field.foreign('oauth2_credentials', 'cascade', { required: true }),
    service: field.foreign('services', 'cascade', {
      help: 'The one service that accepts it. Unset, all do.',
    }),
    token_type: field.choice(['bearer'], { required: true, default: 'bearer' }),
    expires_in: field.integer({ required: true, min: 0, help: 'Seconds from its creation; 0 is for ever.' }),
    access_token: field.string({ required: true }),
    refresh_token: field.string(),
    scope: field.string(),
    authenticated_userid: field.string(),
  },
});

export type Token = EntityOf<typeof tokens>;
