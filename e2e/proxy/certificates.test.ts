import { spawnSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { createCertificates } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';
import { namesShown } from './support/tls.ts';

const proxy = useProxy({ tls: true });
const shown = (name, options) => namesShown(proxy.gateway.proxyTlsUrl, name, options);

function pairFor(label, options) {
  const { cert, key } = createCertificates([`DNS:${label}`], options);
  return { cert, key };
}

const add = (label, snis, options) =>
  proxy.gateway.admin.create('/certificates', { ...pairFor(label, options), snis });

describe('the TLS listener', () => {
  it('serves requests under a new certificate of either type at once, and follows its changes', async () => {
    const { admin, proxyTlsUrl } = proxy.gateway;
    const { send, host } = await proxy.publish();
    const { ca, ...pair } = createCertificates([`DNS:${host}`], { rsa: true, intermediate: true });
    await admin.create('/certificates', { ...pair, snis: [host] });
    expect((await send('/', { base: proxyTlsUrl, ca })).body.headers['X-Forwarded-Proto']).toBe('https');
    await admin.patch(`/certificates/${host}`, pairFor('renewed'));
    expect(await shown(host)).toBe('DNS:renewed');
    await admin.delete(`/snis/${host}`);
    expect(await shown(host)).toContain('DNS:localhost');
  });

  it('prefers the exact name, then a leading wildcard, then a trailing one, then *', async () => {
    await add('exact', ['WWW.shop.test']);
    await add('leading', ['*.shop.test']);
    await add('trailing', ['api.shop.*']);
    const { id } = await add('rest', ['*']);
    const asked = ['www.Shop.test', 'api.shop.test', 'api.shop.example', 'a.b.shop.test', undefined];
    expect(await Promise.all(asked.map((name) => shown(name)))).toEqual(
      ['exact', 'leading', 'trailing', 'rest', 'rest'].map((label) => `DNS:${label}`),
    );
    await proxy.gateway.admin.delete(`/certificates/${id}`);
    expect(await shown(undefined)).toContain('DNS:localhost');
  });

  it('gives each client the type of key that it can use', async () => {
    const alt = pairFor('rsa', { rsa: true });
    await proxy.gateway.admin.create('/certificates', {
      ...pairFor('ec'),
      cert_alt: alt.cert,
      key_alt: alt.key,
      snis: ['both.test'],
    });
    expect(await shown('both.test', { sigalgs: 'ecdsa_secp256r1_sha256' })).toBe('DNS:ec');
    expect(await shown('both.test', { sigalgs: 'rsa_pss_rsae_sha256' })).toBe('DNS:rsa');
  });

  it('asks for a client certificate under an SNI too, once a plugin wants one', async () => {
    const { send, host, addPlugin } = await proxy.publish();
    await add('named', [host]);
    const asks = async () => {
      const { port } = new URL(proxy.gateway.proxyTlsUrl);
      const args = ['s_client', '-msg', '-connect', `127.0.0.1:${port}`, '-servername', host];
      return spawnSync('openssl', args, { input: '', encoding: 'utf8' }).stdout.includes(
        'CertificateRequest',
      );
    };
    expect(await asks()).toBe(false);
    await addPlugin('openid-connect', {
      issuer: proxy.echo.url,
      auth_methods: ['bearer'],
      proof_of_possession_mtls: 'strict',
    });
    expect([await asks(), (await send('/', { base: proxy.gateway.proxyTlsUrl })).status]).toEqual([
      true,
      401,
    ]);
  });
});

describe.concurrent('the Admin API', () => {
  it("keeps a certificate's snis and the SNI entities in step", async () => {
    const { admin } = proxy.gateway;
    const put = await admin.put('/certificates/one.test', undefined, {
      form: { ...pairFor('x'), snis: 'two.test' },
    });
    const { id } = put.body;
    expect(put.body.snis).toEqual(['two.test', 'one.test']);
    await admin.create(`/certificates/${id}/snis`, { name: 'three.test' });
    expect((await admin.patch(`/certificates/${id}`, { tags: ['kept'] })).body.snis).toHaveLength(3);
    await admin.patch(`/certificates/${id}`, { snis: ['three.test', 'four.test'] });
    expect((await admin.get('/certificates?tags=kept')).body.data[0].snis).toEqual([
      'three.test',
      'four.test',
    ]);
    expect(
      await proxy.complaint('/certificates', { ...pairFor('y'), snis: ['four.test'], tags: ['lost'] }),
    ).toMatch(/^409/);
    expect((await admin.get('/certificates?tags=lost')).body.data).toEqual([]);
    await admin.delete('/certificates/four.test');
    expect((await admin.get('/snis/three.test')).status).toBe(404);
    expect((await admin.get('/revisions')).text).not.toContain('PRIVATE KEY');
  });

  const { ca, ...pair } = createCertificates();
  const other = pairFor('other');

  it.each([
    ['certificate does not match key', '/certificates', { ...pair, key: other.key }],
    ['invalid certificate', '/certificates', { ...pair, cert: 'text' }],
    ['invalid key', '/certificates', { ...pair, key: 'text' }],
    ['holds a private key', '/certificates', { ...pair, cert: pair.cert + pair.key }],
    ['all or none', '/certificates', { ...pair, cert_alt: other.cert }],
    ['another type of key', '/certificates', { ...pair, cert_alt: other.cert, key_alt: other.key }],
    ['first or last label', '/certificates', { ...pair, snis: ['a.*.test'] }],
    ['does not appear to be a CA', '/ca_certificates', { cert: pair.cert }],
    ['only one certificate', '/ca_certificates', { cert: ca + ca }],
    ["unless 'protocol' is 'https'", '/services', { url: 'http://localhost', tls_verify_depth: 1 }],
    [
      "existing 'ca_certificates'",
      '/services',
      { url: 'https://localhost', ca_certificates: [crypto.randomUUID()] },
    ],
  ])('says "%s"', async (cause, path, entity) => {
    expect(await proxy.complaint(path, entity)).toMatch(new RegExp(`^400 .*${cause}`));
  });

  it('takes an authority once', async () => {
    const { cert_digest } = await proxy.gateway.admin.create('/ca_certificates', { cert: ca });
    expect(cert_digest).toBe(new X509Certificate(ca).fingerprint256.replaceAll(':', '').toLowerCase());
    expect((await proxy.gateway.admin.get('/ca_certificates?search=test-ca')).body.data).toHaveLength(1);
    expect(await proxy.complaint('/ca_certificates', { cert: `\n${ca}` })).toMatch(/^409/);
  });
});
