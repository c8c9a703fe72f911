import { exec } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ISSUER, startTestManager } from '../../apps/manager/src/server/testing/manager.ts';

let manager;
beforeAll(async () => {
  manager = await startTestManager();
});
afterAll(() => manager.discard());

// The commands of Kong's plugin reference, with our port and placeholders filled in.

async function run(command) {
  const { port } = manager.addresses.admin;
  // HTTPie would otherwise wait for a body, and look for updates online.
  const line = command.replace(':8001', `:${port}`).replace(/^http /, 'http --ignore-stdin --check-status ');
  const env = { ...process.env, HTTPIE_CONFIG_DIR: manager.dataDir, no_proxy: '*' };
  const { stdout } = await promisify(exec)(line, { env });
  return stdout ? JSON.parse(stdout) : null;
}
beforeAll(() => writeFile(join(manager.dataDir, 'config.json'), '{"disable_update_warnings":true}'));

test.each([
  ['/services/billing/plugins', { service: { id: expect.any(String) }, route: null }],
  ['/routes/invoices/plugins', { service: null, route: { id: expect.any(String) } }],
  ['/plugins/', { service: null, route: null }],
])('curl enables the plugin at %s', async (path, scope) => {
  await manager.admin.put('/services/billing', 'host=billing.invalid');
  await manager.admin.put('/services/billing/routes/invoices', 'paths=/invoices');
  const plugin = await run(`curl -X POST http://127.0.0.1:8001${path} \
    --data "name=openid-connect" \
    --data "config.auth_methods=authorization_code" \
    --data "config.auth_methods=session" \
    --data "config.hide_credentials=true" \
    --data "config.issuer=${ISSUER}/.well-known/openid-configuration" \
    --data "config.client_id=app" \
    --data "config.client_secret=12345" \
    --data "config.session_secret=session-secret" \
    --data "config.response_mode=form_post"`);
  expect(plugin).toMatchObject({
    ...scope,
    config: {
      auth_methods: ['authorization_code', 'session'],
      hide_credentials: true,
      client_id: ['app'],
      client_secret: ['12345'],
      response_mode: 'form_post',
    },
  });
});

test('curl -F sends multipart', async () => {
  expect(await run('curl http://127.0.0.1:8001/routes -F "paths[]=/a" -F strip_path=false')).toMatchObject({
    paths: ['/a'],
    strip_path: false,
  });
});

const OIDC = ':8001/plugins/5f35b796-ced6-4c00-9b2a-90eef745f4f9';
const ACL = ':8001/plugins/b238b64a-8520-4bbb-b5ff-2972165cf3a2';
const patch = (settings, config) => [`http -f patch ${OIDC} ${settings}`, { config }];

test.each([
  [
    'http -f put :8001/services/openid-connect url=http://echo.invalid/anything',
    { name: 'openid-connect', port: 80, path: '/anything' },
  ],
  [
    'http -f put :8001/services/openid-connect/routes/openid-connect paths=/',
    { name: 'openid-connect', paths: ['/'] },
  ],
  [
    `http -f put ${OIDC} name=openid-connect service.name=openid-connect config.issuer=${ISSUER} config.client_id=kong config.client_auth=private_key_jwt`,
    {
      id: OIDC.slice(-36),
      service: { id: expect.any(String) },
      config: { client_id: ['kong'], client_auth: ['private_key_jwt'] },
    },
  ],
  patch(
    'config.auth_methods=authorization_code config.auth_methods=session config.response_mode=form_post config.preserve_query_args=true config.login_action=redirect config.login_tokens=',
    { auth_methods: ['authorization_code', 'session'], preserve_query_args: true, login_tokens: null },
  ),
  patch('config.auth_methods=password config.password_param_type=header', {
    password_param_type: ['header'],
  }),
  patch('config.auth_methods=client_credentials config.client_credentials_param_type=header', {
    client_credentials_param_type: ['header'],
  }),
  patch(
    'config.refresh_token_param_name=refresh_token config.refresh_token_param_type=header config.auth_methods=refresh_token config.auth_methods=password config.upstream_refresh_token_header=refresh_token',
    { refresh_token_param_name: 'refresh_token', upstream_refresh_token_header: 'refresh_token' },
  ),
  patch('config.bearer_token_param_type=header config.auth_methods=bearer config.auth_methods=password', {
    auth_methods: ['bearer', 'password'],
  }),
  patch('config.auth_methods=password config.scopes_claim=scope config.scopes_required="openid email"', {
    scopes_required: ['openid email'],
  }),
  patch('config.audience_claim=aud config.audience_required=httpbin', { audience_required: ['httpbin'] }),
  patch('config.groups_claim=user config.groups_claim=groups', { groups_claim: ['user', 'groups'] }),
  patch('config.groups_required="employee marketing" config.groups_required="super-admins"', {
    groups_required: ['employee marketing', 'super-admins'],
  }),
  patch('config.auth_methods=password config.authenticated_groups_claim=scope', {
    authenticated_groups_claim: ['scope'],
  }),
  [
    `http -f put ${ACL} name=acl service.name=openid-connect config.allow=openid`,
    { config: { allow: ['openid'] } },
  ],
  [`http -f patch ${ACL} config.allow= config.deny=profile`, { config: { allow: null, deny: ['profile'] } }],
  patch('config.auth_methods=password config.consumer_claim=preferred_username config.consumer_by=username', {
    consumer_by: ['username'],
  }),
  ['http delete :8001/consumers/john', null],
  ['http -f put :8001/consumers/john', { username: 'john' }],
  ['http -f put :8001/consumers/jane', { username: 'jane' }],
  [
    'http -f put :8001/consumers/jane/oauth2/client name=demo client_secret=secret hash_secret=true',
    { client_id: 'client', name: 'demo', hash_secret: true },
  ],
  ['http -f put :8001/routes/auth paths=/auth', { service: null }],
  [
    'http -f put :8001/plugins/7cdeaa2d-5faf-416d-8df5-533d1e4cd2c4 name=oauth2 route.name=auth config.global_credentials=true config.enable_client_credentials=true',
    { config: { global_credentials: true, enable_client_credentials: true } },
  ],
  patch(
    'config.auth_methods=password config.upstream_headers_claims=preferred_username config.upstream_headers_names=authenticated_user',
    { upstream_headers_names: ['authenticated_user'] },
  ),
  patch(
    'config.auth_methods=session config.auth_methods=password config.logout_uri_suffix=/logout config.logout_methods=POST config.logout_revoke=true',
    { logout_methods: ['POST'], logout_revoke: true, client_id: ['kong'] },
  ),
])('%s', async (command, expected) => {
  expect({ reply: await run(command) }).toMatchObject({ reply: expected });
});
