import { field } from '../../../schema/index.ts';
import { AUTH_METHODS, off, on, text, urls } from './common.ts';

export const loginFields = {
  ...field.group('Login', {
    login_methods: field.array(field.choice(AUTH_METHODS), {
      default: ['authorization_code'],
      clearable: true,
      help: 'The methods whose success counts as a login, to which login_action applies.',
    }),
    login_action: field.choice(['upstream', 'response', 'redirect'], {
      default: 'upstream',
      help: 'After a login: go on to the service, answer with login_tokens as JSON, or redirect.',
    }),
    login_tokens: field.array(
      field.choice(['id_token', 'access_token', 'refresh_token', 'tokens', 'introspection']),
      {
        default: ['id_token'],
        clearable: true,
        help: 'What that answer or redirect carries. "tokens" is all that the token endpoint returned; null is nothing.',
      },
    ),
    login_redirect_mode: field.choice(['query', 'fragment'], {
      default: 'fragment',
      help: 'The part of the redirect URL that carries login_tokens.',
    }),
    login_redirect_uri: urls('Where that redirect goes, for each client. Unset, to the URL first asked for.'),
  }),
  ...field.group('Logout', {
    logout_query_arg: text('A query parameter whose presence asks for a logout.'),
    logout_post_arg: text('A body parameter whose presence asks for a logout.'),
    logout_uri_suffix: text('A path ending that asks for a logout.'),
    logout_methods: field.array(field.choice(['POST', 'GET', 'DELETE']), {
      default: ['POST', 'DELETE'],
      help: 'The HTTP methods that may ask for a logout.',
    }),
    logout_revoke: off("At logout, have the provider revoke the session's tokens."),
    logout_revoke_access_token: on('With logout_revoke, include the access token.'),
    logout_revoke_refresh_token: on('With logout_revoke, include the refresh token.'),
    backchannel_logout_uri_suffix: text('A path ending at which the provider posts logout tokens.'),
    frontchannel_logout_uri_suffix: text("A path ending that the provider's logout page loads in a frame."),
    logout_redirect_uri: urls('Where the browser ends up after a logout, for each client.'),
  }),
  ...field.group('Unauthorized', {
    unauthorized_redirect_uri: urls('Redirect here instead of answering 401, for each client.'),
    unauthorized_error_message: field.string({ default: 'Unauthorized', help: 'The message in a 401.' }),
    unauthorized_destroy_session: on('End the session of a request that gets a 401.'),
  }),
  ...field.group('Forbidden', {
    forbidden_redirect_uri: urls('Redirect here instead of answering 403, for each client.'),
    forbidden_error_message: field.string({ default: 'Forbidden', help: 'The message in a 403.' }),
    forbidden_destroy_session: on('End the session of a request that gets a 403.'),
  }),
  ...field.group('Errors', {
    unexpected_redirect_uri: urls('Redirect here instead of answering 500 or 503, for each client.'),
    display_errors: off('Tell the client the reason for a refusal. Operators see it either way.'),
    expose_error_code: on('Name the RFC 6750 error code in WWW-Authenticate.'),
  }),
};
