import { checks, field } from '../../../schema/index.ts';

export const AUTH_METHODS = [
  'password',
  'client_credentials',
  'authorization_code',
  'bearer',
  'introspection',
  'userinfo',
  'kong_oauth2',
  'refresh_token',
  'session',
] as const;

export const GRANTS = ['password', 'client_credentials', 'authorization_code', 'refresh_token'] as const;

export const CLIENT_AUTH_METHODS = [
  'client_secret_basic',
  'client_secret_post',
  'client_secret_jwt',
  'private_key_jwt',
  'tls_client_auth',
  'self_signed_tls_client_auth',
  'none',
] as const;

export const SECRET_ALGORITHMS = ['HS256', 'HS384', 'HS512'] as const;

export const KEY_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
] as const;

export type AuthMethod = (typeof AUTH_METHODS)[number];
export type Grant = (typeof GRANTS)[number];
export type ClientAuthMethod = (typeof CLIENT_AUTH_METHODS)[number];

export const on = (help: string) => field.boolean({ default: true, help });
export const off = (help: string) => field.boolean({ default: false, help });
export const text = (help: string) => field.string({ help });
export const texts = (help: string) => field.array(field.string(), { help });
export const url = (help: string) => field.string({ check: checks.httpUrl, help });
export const urls = (help: string) => field.array(field.string({ check: checks.httpUrl }), { help });
export const headerNames = (help: string) =>
  field.array(field.string({ check: checks.headerName }), { help });
export const seconds = (help: string) => field.number({ min: 0, help });

export const claimPath = (name: string, help: string) =>
  field.array(field.string(), { default: [name], help });

export const places = (what: string) =>
  field.array(field.choice(['header', 'query', 'body']), {
    default: ['header', 'query', 'body'],
    help: `Where a request may carry ${what}.`,
  });
