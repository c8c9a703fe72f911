import { createServer } from 'node:https';
import { describe, expect, it } from 'vitest';
import { createCertificates, eventually } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';

const proxy = useProxy();

/** An HTTPS service with an authority that the gateway has. It answers with the names that it saw. */
async function secureService({ ca, ...pair }, options = {}) {
  const calls = [];
  const server = createServer({ ...pair, ...options }, ({ socket, url }, response) => {
    calls.push({ url, asked: socket.servername, client: socket.getPeerCertificate().subjectaltname });
    response.end(calls.at(-1).client);
  });
  const { url } = await proxy.listen(server);
  const { id } = await proxy.gateway.admin.create('/ca_certificates', { cert: ca });
  return { url: url.replace('http:', 'https:'), ca_certificates: [id], calls };
}

async function clientCertificate(name) {
  const { ca, ...pair } = createCertificates([`DNS:${name}`]);
  return { ca, reference: { id: (await proxy.gateway.admin.create('/certificates', pair)).id } };
}

describe.concurrent('a service over TLS', () => {
  it('is trusted by its own authorities alone, which cannot be deleted meanwhile', async () => {
    const { admin } = proxy.gateway;
    const { calls, ...values } = await secureService(createCertificates());
    const { ca_certificates: others } = await secureService(createCertificates());
    const trusting = await proxy.publish(values);
    expect((await trusting.send()).status).toBe(200);
    for (const ca_certificates of [null, others]) {
      await proxy.expectRefusal(
        (await proxy.publish({ ...values, ca_certificates })).send(),
        502,
        'upstream_tls_failed',
      );
    }
    expect(calls).toHaveLength(1);
    const path = `/ca_certificates/${values.ca_certificates[0]}`;
    expect((await admin.delete(path)).body.message).toContain("'services' entity references");
    await admin.patch(path, { cert: createCertificates().ca });
    await proxy.expectRefusal(trusting.send(), 502, 'upstream_tls_failed');
  });

  it('may have only so many intermediates', async () => {
    const { calls, ...values } = await secureService(createCertificates(undefined, { intermediate: true }));
    const shallow = await proxy.publish({ ...values, tls_verify_depth: 0 });
    for (const _ of [1, 2]) await proxy.expectRefusal(shallow.send(), 502, 'upstream_tls_failed');
    expect(calls).toEqual([]);
    expect((await (await proxy.publish({ ...values, tls_verify_depth: 1 })).send()).status).toBe(200);
  });

  it('is shown the client certificate, on connections that no other service uses', async () => {
    const { ca, reference } = await clientCertificate('gateway');
    const { calls, ...values } = await secureService(createCertificates(), { ca, requestCert: true });
    expect((await (await proxy.publish({ ...values, client_certificate: reference })).send()).text).toBe(
      'DNS:gateway',
    );
    expect([(await (await proxy.publish(values)).send()).status, calls.length]).toEqual([502, 1]);
    expect((await proxy.gateway.admin.delete(`/certificates/${reference.id}`)).status).toBe(400);
  });

  it("behind an upstream gets that upstream's name and certificate, in health checks too", async () => {
    const { admin } = proxy.gateway;
    const { ca, reference } = await clientCertificate('balancer');
    const { calls, url, ca_certificates } = await secureService(createCertificates(['DNS:inner.test']), {
      ca,
      requestCert: true,
    });
    const active = {
      type: 'https',
      http_path: '/ping',
      https_sni: 'probe.test',
      https_verify_certificate: false,
      timeout: 30,
      healthy: { interval: 0.1 },
    };
    await admin.create('/upstreams', {
      name: 'secure.test',
      host_header: 'inner.test',
      client_certificate: reference,
      healthchecks: { active },
    });
    await admin.create('/upstreams/secure.test/targets', { target: new URL(url).host });
    await (await proxy.publish({ url: 'https://secure.test', ca_certificates })).send();
    expect(calls).toContainEqual({ url: '/', asked: 'inner.test', client: 'DNS:balancer' });
    await eventually(() =>
      expect(calls).toContainEqual({ url: '/ping', asked: 'probe.test', client: 'DNS:balancer' }),
    );
  });
});
