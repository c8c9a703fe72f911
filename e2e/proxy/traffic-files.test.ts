import { expect, test } from 'vitest';
import { createCertificates } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';
import { namesShown } from './support/tls.ts';

const proxy = useProxy({ tls: true });
const AUTHORITY = '0b1f6f0e-5d53-4c0c-9a57-3f1f3d6f7a10';

test("a file in Kong 3's shape sets up keys, limits, an upstream and certificates, and exports as it is", async () => {
  const { admin, proxyTlsUrl } = proxy.gateway;
  const { ca, cert, key } = createCertificates(['DNS:filed.test']);
  const redis = { host: null, port: 6379, timeout: 2000, database: 0, ssl: false, password: null };
  const plugins = [
    { name: 'key-auth', config: { realm: null, identity_realms: [{ id: null, region: null, scope: 'cp' }] } },
    { name: 'rate-limiting', config: { year: 1, policy: 'local', redis, redis_port: 6379, sync_rate: -1 } },
    { name: 'cors', config: { origins: ['*'], max_age: 3600, private_network: false } },
    { name: 'ip-restriction', config: { allow: ['127.0.0.0/8'], status: null } },
  ];
  const file = {
    _format_version: '3.0',
    ca_certificates: [{ id: AUTHORITY, cert: ca }],
    certificates: [{ cert, key, snis: [{ name: 'filed.test' }, 'www.filed.test'] }],
    upstreams: [
      {
        name: 'filed.internal',
        use_srv_name: false,
        hash_on_uri_capture: null,
        healthchecks: {
          threshold: 0,
          active: { headers: null, https_sni: null },
          passive: { unhealthy: { timeouts: 3 } },
        },
        targets: [{ target: new URL(proxy.echo.url).host, weight: 10, created_at: 1_700_000_000.5 }],
      },
    ],
    services: [
      { name: 'filed', host: 'filed.internal', routes: [{ name: 'filed', paths: ['/filed'], plugins }] },
      { name: 'private', url: 'https://localhost', ca_certificates: [AUTHORITY], tls_verify_depth: 2 },
    ],
    consumers: [{ username: 'filer', keyauth_credentials: [{ key: 'filed-key', ttl: null }] }],
  };
  await admin.create('/config/apply', file);
  const { send } = await proxy.publish({}, { hosts: ['unused.test'] });
  const call = async () => (await send('/filed?apikey=filed-key')).status;
  expect([await call(), await call(), await namesShown(proxyTlsUrl, 'www.filed.test')]).toEqual([
    200,
    429,
    'DNS:filed.test',
  ]);

  const exported = (await admin.get('/config/export?format=json&ids=false')).body;
  expect(exported.ca_certificates).toMatchObject([{ id: AUTHORITY }]);
  for (const again of [file, exported])
    expect((await admin.create('/config/apply', again)).revision).toBeNull();
});
