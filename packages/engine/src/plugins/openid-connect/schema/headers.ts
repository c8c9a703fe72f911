import { checks, field } from '../../../schema/index.ts';
import { headerNames, texts } from './common.ts';

export const BEARER_HEADER = 'authorization:bearer';

const tokenHeaderName = (value: string) =>
  value.toLowerCase() === BEARER_HEADER ? undefined : checks.headerName(value);

const header = (help: string) => field.string({ check: tokenHeaderName, help });

const CLAIMS = 'Names of claims to send. A dotted name that no claim has is read as a path.';

const mappings = (what: string) =>
  field.array(
    field.record({
      header: field.string({ required: true, check: checks.headerName, help: "The header's name." }),
      path: field.array(field.string(), { required: true, min: 1, help: 'Path to the claim.' }),
    }),
    { help: `Further ${what} headers, each with the path to its claim.` },
  );

export const headerFields = {
  ...field.group('Upstream Headers', {
    upstream_headers_claims: texts(CLAIMS),
    upstream_headers_names: headerNames('The request header for each of those claims.'),
    upstream_headers: mappings('request'),
    upstream_access_token_header: field.string({
      default: BEARER_HEADER,
      clearable: true,
      check: tokenHeaderName,
      help: `Request header for the access token. ${BEARER_HEADER} means "Authorization: Bearer"; null sends none.`,
    }),
    upstream_access_token_jwk_header: header('Request header for the key that signed the access token.'),
    upstream_id_token_header: header('Request header for the ID token.'),
    upstream_id_token_jwk_header: header('Request header for the key that signed the ID token.'),
    upstream_refresh_token_header: header('Request header for the refresh token.'),
    upstream_user_info_header: header('Request header for the user info.'),
    upstream_user_info_jwt_header: header('Request header for the user info JWT, if the provider sent one.'),
    upstream_introspection_header: header('Request header for the introspection result.'),
    upstream_introspection_jwt_header: header(
      'Request header for the introspection JWT, if the provider sent one.',
    ),
    upstream_session_id_header: header('Request header for the session id.'),
  }),
  ...field.group('Downstream Headers', {
    downstream_headers_claims: texts(CLAIMS),
    downstream_headers_names: headerNames('The response header for each of those claims.'),
    downstream_headers: mappings('response'),
    downstream_access_token_header: header('Response header for the access token.'),
    downstream_access_token_jwk_header: header('Response header for the key that signed the access token.'),
    downstream_id_token_header: header('Response header for the ID token.'),
    downstream_id_token_jwk_header: header('Response header for the key that signed the ID token.'),
    downstream_refresh_token_header: header('Response header for the refresh token.'),
    downstream_user_info_header: header('Response header for the user info.'),
    downstream_user_info_jwt_header: header(
      'Response header for the user info JWT, if the provider sent one.',
    ),
    downstream_introspection_header: header('Response header for the introspection result.'),
    downstream_introspection_jwt_header: header(
      'Response header for the introspection JWT, if the provider sent one.',
    ),
    downstream_session_id_header: header('Response header for the session id.'),
  }),
};
