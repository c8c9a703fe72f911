import { X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { removeFolder, tempFolder } from '../support/index.ts';
import {
  BROWSER_METHODS,
  Browser,
  bearer,
  CLIENT,
  createCertificates,
  request,
  startScriptedProvider,
  useStage,
} from './support/index.ts';

const vault = tempFolder('vault');
afterAll(() => removeFolder(vault));
const stage = useStage({ tls: true, env: { GATEHOUSE_VAULT_DIR: vault } });
const [server, ours, others] = [createCertificates(), createCertificates(), createCertificates()];
const UNTRUSTED_PROVIDER = { ssl_verify: false, tls_client_auth_ssl_verify: false };

let provider;
let certificates;
beforeAll(async () => {
  const x509 = new X509Certificate(ours.cert);
  const jwks = {
    keys: [{ ...x509.publicKey.export({ format: 'jwk' }), x5c: [x509.raw.toString('base64')] }],
  };
  const bound = { tls_client_certificate_bound_access_tokens: true, response_types: ['code'] };
  const mTLS = {
    enabled: true,
    certificateBoundAccessTokens: true,
    tlsClientAuth: true,
    selfSignedTlsClientAuth: true,
    getCertificate: (ctx) => ctx.socket.getPeerX509Certificate(),
    certificateAuthorized: (ctx) => ctx.socket.authorized,
    certificateSubjectMatches: (ctx, _, name) => ctx.socket.getPeerX509Certificate().checkHost(name) === name,
  };
  provider = await stage.provider({
    tls: { cert: server.cert, key: server.key, ca: ours.ca, requestCert: true, rejectUnauthorized: false },
    clients: [
      {
        client_id: 'tls_client_auth',
        token_endpoint_auth_method: 'tls_client_auth',
        tls_client_auth_san_dns: 'localhost',
        ...bound,
      },
      {
        client_id: 'self_signed_tls_client_auth',
        token_endpoint_auth_method: 'self_signed_tls_client_auth',
        jwks,
        ...bound,
      },
    ],
    configure(configuration) {
      configuration.features.mTLS = mTLS;
      configuration.clientAuthMethods = [
        'client_secret_basic',
        'tls_client_auth',
        'self_signed_tls_client_auth',
      ];
    },
  });
  const store = ({ cert, key }) => stage.gateway.admin.create('/certificates', { cert, key });
  writeFileSync(join(vault, 'ours.key'), ours.key);
  const vaulted = await store({ cert: ours.cert, key: '{vault://file/ours.key}' });
  certificates = { ours: await store(ours), others: await store(others), vaulted };
});

const asClient = (method, certificate) => ({
  ...UNTRUSTED_PROVIDER,
  client_id: [method],
  client_secret: null,
  client_auth: [method],
  tls_client_auth_cert_id: certificate.id,
});

/** Under TLS 1.2 a client learns which signatures the server takes only if it asks for a certificate. */
function asksForCertificate() {
  return new Promise((resolve, reject) => {
    const options = {
      host: '127.0.0.1',
      port: Number(new URL(stage.gateway.proxyTlsUrl).port),
      maxVersion: 'TLSv1.2',
    };
    const socket = connect({ ...options, cert: ours.cert, key: ours.key, rejectUnauthorized: false }, () => {
      resolve(socket.getSharedSigalgs().length > 0);
      socket.destroy();
    }).on('error', reject);
  });
}

it('asks TLS clients for a certificate only while a plugin wants one', async () => {
  const site = await stage.siteFor(provider, { auth_methods: ['bearer'] });
  expect(await asksForCertificate()).toBe(false);
  await site.configure({ proof_of_possession_mtls: 'optional' });
  expect(await asksForCertificate()).toBe(true);
  await stage.gateway.admin.delete(`/plugins/${site.plugin.id}`);
  expect(await asksForCertificate()).toBe(false);
});

describe.concurrent('mutual TLS to oidc-provider (RFC 8705, 2)', () => {
  it.each(['tls_client_auth', 'self_signed_tls_client_auth'])(
    'signs in with %s, and uses the bound token at user info',
    async (method) => {
      const config = { ...BROWSER_METHODS, upstream_user_info_header: 'X-Info' };
      const site = await stage.siteFor(provider, { ...config, ...asClient(method, certificates.ours) });
      const browser = new Browser();
      expect(JSON.parse(atob((await browser.login(site.url)).body.headers['X-Info'])).sub).toBe('john');
      expect((await browser.request(site.url)).status).toBe(200);
      await site.configure(asClient(method, certificates.others));
      await site.expectRefusal(new Browser().login(site.url), 500, 'client_rejected');
    },
  );

  it.each([
    ['ours', true],
    ['vaulted', true],
    ['others', false],
  ])('is checked before saving, with %s', async (which, ok) => {
    const config = {
      issuer: provider.issuer,
      ...BROWSER_METHODS,
      ...asClient('tls_client_auth', certificates[which]),
    };
    const { checks } = (await stage.gateway.admin.post('/openid-connect/check', { config })).body;
    expect(checks.find(({ name }) => name === 'client_credentials')).toMatchObject({ ok });
  });

  it('closes the route when the certificate does not exist', async () => {
    const site = await stage.siteFor(provider, asClient('tls_client_auth', { id: crypto.randomUUID() }));
    await site.expectRefusal(site.request(), 503, 'plugin_not_built');
  });
});

describe.concurrent.each(['bearer', 'introspection'])(
  'a certificate-bound token by %s (RFC 8705, 3)',
  (method) => {
    it('passes only over a connection with that certificate, and starts no session', async () => {
      const form = { grant_type: 'client_credentials', client_id: 'tls_client_auth' };
      const headers = bearer(
        (await request(provider.endpoint('token'), { client: ours, form })).body.access_token,
      );
      const site = await stage.siteFor(provider, {
        ...UNTRUSTED_PROVIDER,
        auth_methods: [method, 'session'],
        proof_of_possession_mtls: 'optional',
      });
      const call = (client) => request(stage.gateway.proxyTlsUrl + site.path, { client, headers });
      const passed = await call(ours);
      expect([passed.status, passed.headers['set-cookie']]).toEqual([200, undefined]);
      await site.expectRefusal(call(others), 401, 'certificate_mismatch');
      await site.expectRefusal(call(undefined), 401, 'proof_missing');
      await site.expectRefusal(site.request({ headers }), 401, 'proof_missing');
    });
  },
);

describe.concurrent("the gateway's certificate is not lent to a caller", () => {
  it('who brings a token that is bound to it', async () => {
    const site = await stage.siteFor(provider, {
      ...asClient('tls_client_auth', certificates.ours),
      auth_methods: ['authorization_code', 'userinfo'],
      search_user_info: true,
    });
    const { Authorization: authorization } = (await new Browser().login(site.url)).body.headers;
    await site.expectRefusal(site.request({ headers: { authorization } }), 401, 'token_refused');
  });

  it('who brings client credentials', async () => {
    const realm = (await stage.own(startScriptedProvider({ cert: server.cert, key: server.key }))).realm();
    realm.metadata = { mtls_endpoint_aliases: { token_endpoint: `${realm.url}/mtls` } };
    realm.script.mtls = (call) => realm.answer({ ...call, endpoint: 'token' });
    const site = await stage.site({
      ...CLIENT,
      ...UNTRUSTED_PROVIDER,
      issuer: realm.url,
      tls_client_auth_cert_id: certificates.ours.id,
      auth_methods: ['password', 'client_credentials'],
    });
    const reply = await site.request({ headers: { authorization: `Basic ${btoa('machine:secret')}` } });
    expect(reply.status).toBe(200);
    const calls = realm.requestsTo('token').map((call) => [call.form.grant_type, call.showedCertificate]);
    expect(calls).toEqual([
      ['password', true],
      ['client_credentials', false],
    ]);
    expect(realm.requestsTo('mtls')).toHaveLength(1);
  });
});
