import type { Values } from '@gatehouse/engine/schema';

export interface Provider {
  name: string;
  issuer: string;
  hint: string;
  config: Values;
}

export const PROVIDERS: readonly Provider[] = [
  {
    name: 'Amazon Cognito',
    issuer: 'https://cognito-idp.<region>.amazonaws.com/<user-pool-id>',
    hint: 'Groups are read from cognito:groups. The user pool needs a domain for browser logins.',
    config: { groups_claim: ['cognito:groups'] },
  },
  {
    name: 'Auth0',
    issuer: 'https://<tenant-domain>/',
    hint: "Auth0 issues JWT access tokens only for an API: put the API's identifier in config.audience.",
    config: { scopes: ['openid', 'profile', 'email'] },
  },
  {
    name: 'Google',
    issuer: 'https://accounts.google.com',
    hint: 'Any Google account can sign in unless you narrow it, with config.domains for example.',
    config: { scopes: ['openid', 'profile', 'email'] },
  },
  {
    name: 'Keycloak',
    issuer: 'https://<host>/realms/<realm>',
    hint: 'Roles are read from realm_access.roles. Before Keycloak 17, the path starts with /auth.',
    config: { roles_claim: ['realm_access', 'roles'] },
  },
  {
    name: 'Microsoft Entra ID',
    issuer: 'https://login.microsoftonline.com/<tenant-id>/v2.0',
    hint: 'Add a scope of your own API to config.scopes: without one, access tokens are for Microsoft Graph, and only it can verify them.',
    config: { scopes: ['openid', 'profile', 'email'], scopes_claim: ['scp'] },
  },
  {
    name: 'Okta',
    issuer: 'https://<okta-domain>/oauth2/default',
    hint: 'Scopes are read from scp. Replace "default" to use another custom authorization server.',
    config: { scopes: ['openid', 'profile', 'email'], scopes_claim: ['scp'] },
  },
];

export const USES = [
  {
    value: 'browser',
    label: 'Browser app',
    help: 'People sign in and get a session.',
    methods: ['authorization_code', 'session'],
  },
  { value: 'api', label: 'API', help: 'Callers send a JWT access token.', methods: ['bearer'] },
  {
    value: 'both',
    label: 'Both',
    help: 'A session or a token will do.',
    methods: ['authorization_code', 'bearer', 'session'],
  },
] as const;
