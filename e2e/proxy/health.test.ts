import { describe, expect, it } from 'vitest';
import { createCertificates, eventually, startEcho } from '../support/index.ts';
import { useProxy } from './support/proxy.ts';
import { balancedSite } from './support/upstreams.ts';

const proxy = useProxy({ workers: 2 });
const answerWith = (status) => (response) => response.writeHead(status).end();
const untilHealth = (site, wanted) => eventually(async () => expect(await site.health()).toBe(wanted));

const active = ({ healthy = {}, unhealthy = {}, ...more }) => ({
  healthchecks: {
    active: {
      timeout: 30,
      healthy: { interval: 0.1, successes: 1, ...healthy },
      unhealthy: { interval: 0.1, ...unhealthy },
      ...more,
    },
  },
});

describe.concurrent('active checks', () => {
  it('take a failing target out on every worker, and bring it back', async () => {
    const unhealthy = { http_failures: 2, http_statuses: [418] };
    const checks = active({
      http_path: '/ping?deep',
      headers: { 'X-Probe': ['1'] },
      unhealthy,
      healthy: { http_statuses: [202] },
    });
    const site = await balancedSite(proxy, { host_header: 'inner.test', ...checks });
    const [first] = site.members;
    first.behave = answerWith(418);
    await untilHealth(site, 'UNHEALTHY HEALTHY');
    expect(first.calls[0]).toMatchObject({
      url: '/ping?deep',
      headers: { 'x-probe': '1', host: 'inner.test' },
    });
    expect(await site.answers(6)).toBe('bbbbbb');

    first.behave = undefined;
    const seen = first.calls.length;
    await eventually(() => first.calls.length > seen + 2);
    expect(await site.health()).toBe('UNHEALTHY HEALTHY');
    first.behave = answerWith(202);
    await untilHealth(site, 'HEALTHY HEALTHY');
    expect(await site.answers(8)).toContain('(202)');
    expect(proxy.gateway.logs()).toContainEqual(
      expect.objectContaining({ target: first.target, detail: 'active check: status 418' }),
    );
  });

  it('over TCP need only a connection', async () => {
    const site = await balancedSite(proxy, active({ type: 'tcp', unhealthy: { tcp_failures: 1 } }));
    site.members[1].server.close();
    await untilHealth(site, 'HEALTHY UNHEALTHY');
    expect(site.members[0].calls).toEqual([]);
  });

  it('count timeouts', async () => {
    const site = await balancedSite(proxy, active({ timeout: 0.1, unhealthy: { timeouts: 2 } }), [1]);
    site.members[0].behave = () => {};
    await untilHealth(site, 'UNHEALTHY');
  });

  it('run only so many at once', async () => {
    const site = await balancedSite(proxy, {}, [1, 1, 1]);
    let [open, most] = [0, 0];
    for (const member of site.members) {
      member.behave = (response) => {
        most = Math.max(most, ++open);
        setTimeout(() => response.end(`${open--}`), 150);
      };
    }
    await proxy.gateway.admin.patch(site.path, active({ concurrency: 1 }));
    await eventually(() => site.members.every(({ calls }) => calls.length >= 2));
    expect(most).toBe(1);
  });

  it('over TLS verify the certificate, unless told not to', async () => {
    const { admin } = proxy.gateway;
    const echo = await startEcho(createCertificates());
    const site = await balancedSite(proxy, active({ type: 'https', unhealthy: { tcp_failures: 1 } }), []);
    await admin.create(`${site.path}/targets`, { target: new URL(echo.url).host });
    await untilHealth(site, 'UNHEALTHY');
    await admin.patch(site.path, { healthchecks: { active: { https_verify_certificate: false } } });
    await eventually(() => echo.calls.length > 0);
    expect(await site.health()).toBe('HEALTHY');
    await admin.delete(site.path);
    await echo.stop();
  });
});

describe.concurrent('passive checks', () => {
  it('count failures in a row across workers, and hold until the target is marked', async () => {
    const site = await balancedSite(
      proxy,
      { healthchecks: { passive: { unhealthy: { http_failures: 3 } } } },
      [1],
    );
    site.members[0].behave = answerWith(500);
    expect(await site.answers(2)).toBe('(500)(500)');
    expect(await site.health()).toBe('HEALTHY');
    expect(await site.answers(1)).toBe('(500)');
    await untilHealth(site, 'UNHEALTHY');
    await proxy.expectRefusal(site.send(), 503, 'no_healthy_target');
    site.members[0].behave = undefined;
    expect((await site.mark(0, 'healthy')).status).toBe(204);
    expect([await site.health(), await site.answers(2)]).toEqual(['HEALTHY', 'aa']);
  });

  it.each([
    ['tcp_failures', (member) => member.server.close()],
    ['timeouts', (member) => Object.assign(member, { behave() {} })],
  ])('count %s', async (counter, breakDown) => {
    const site = await balancedSite(
      proxy,
      { healthchecks: { passive: { unhealthy: { [counter]: 1 } } } },
      [1],
      { read_timeout: 100, retries: 0 },
    );
    breakDown(site.members[0]);
    await site.send();
    await untilHealth(site, 'UNHEALTHY');
  });
});

describe('an operator', () => {
  it('takes targets out until too little weight is left for the threshold', async () => {
    const { admin } = proxy.gateway;
    const site = await balancedSite(proxy, { healthchecks: { threshold: 50 } }, [1, 1, 1]);
    const whole = async () => (await admin.get(`${site.path}/health?balancer_health=1`)).body.data.health;
    await site.mark(0, 'unhealthy');
    expect([await site.health(), await whole()]).toEqual([
      'UNHEALTHY HEALTHCHECKS_OFF HEALTHCHECKS_OFF',
      'HEALTHCHECKS_OFF',
    ]);
    expect(await site.answers(6)).toMatch(/^[bc]+$/);
    await site.mark(1, 'unhealthy');
    expect([await whole(), await site.answers(2)]).toEqual(['UNHEALTHY', '(503)(503)']);
    expect((await admin.post(`${site.path}/targets/127.0.0.1:1/healthy`)).status).toBe(404);
    expect((await admin.get('/revisions')).text).not.toContain('health_marks');
  });

  it('is obeyed by a worker that starts later', async () => {
    const site = await balancedSite(proxy);
    await site.mark(0, 'unhealthy');
    const { workers } = proxy.gateway.pids();
    for (const pid of workers) process.kill(pid, 'SIGKILL');
    await eventually(() => proxy.gateway.pids().workers.filter((pid) => !workers.includes(pid)).length === 2);
    expect(await site.answers(4)).toBe('bbbb');
  });
});
