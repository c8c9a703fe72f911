import { randomToken } from '../../crypto/index.ts';
import { checks, field, type Rule, type ValuesOf } from '../../schema/index.ts';

const off = (help: string) => field.boolean({ default: false, help });

export const oauth2Fields = {
  ...field.group('Grants', {
    enable_authorization_code: off('Issue codes at /oauth2/authorize, to be traded at /oauth2/token.'),
    enable_implicit_grant: off('Issue tokens straight from /oauth2/authorize.'),
    enable_client_credentials: off('Issue tokens to applications for their own credentials.'),
    enable_password_grant: off('Issue tokens for a user whose password your application has checked.'),
    provision_key: field.string({
      generate: () => randomToken(24),
      secret: true,
      referenceable: true,
      help: 'What your login application shows when it vouches for a user. Generated if left out.',
    }),
    pkce: field.choice(['none', 'lax', 'strict'], {
      default: 'lax',
      help: 'Who must use PKCE: nobody, public applications, or all.',
    }),
  }),
  ...field.group('Tokens', {
    scopes: field.array(field.string(), { help: 'The scopes that may be asked for.' }),
    mandatory_scope: off('Refuse a grant that asks for no scope.'),
    token_expiration: field.integer({
      default: 7200,
      min: 0,
      help: 'Seconds that an access token lasts; 0 is for ever.',
    }),
    refresh_token_ttl: field.integer({
      default: 1_209_600,
      min: 0,
      help: 'Seconds that a refresh token lasts; 0 is for ever.',
    }),
    reuse_refresh_token: off('Keep the refresh token through a refresh, instead of replacing it.'),
    global_credentials: off('Issue tokens that are not bound to one service, and accept such tokens.'),
  }),
  ...field.group('Requests', {
    auth_header_name: field.string({
      default: 'authorization',
      check: checks.headerName,
      help: 'The header that carries the token.',
    }),
    hide_credentials: off('Remove the token before the request goes to the service.'),
    accept_http_if_already_terminated: off(
      'Serve the two endpoints over HTTP when a trusted balancer has ended TLS.',
    ),
    anonymous: field.string({
      help: 'Id or username of the consumer that callers without a good token become.',
    }),
  }),
};

export type Oauth2Config = ValuesOf<typeof oauth2Fields>;

const GRANT_SWITCHES = [
  'enable_authorization_code',
  'enable_implicit_grant',
  'enable_client_credentials',
  'enable_password_grant',
] as const;

export const oauth2Rules: Rule<Oauth2Config>[] = [
  (config) =>
    GRANT_SWITCHES.some((name) => config[name])
      ? undefined
      : { path: [], message: `at least one of these fields must be true: ${GRANT_SWITCHES.join(', ')}` },
  ({ mandatory_scope, scopes }) =>
    mandatory_scope && !scopes?.length
      ? { path: ['scopes'], message: 'required when mandatory_scope is true' }
      : undefined,
];
