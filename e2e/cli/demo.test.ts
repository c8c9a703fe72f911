import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Browser, basic, type Gateway, request, SERVICE_CLIENT, startGateway } from '../support/index.ts';
import { machineNode } from '../support/paths.ts';

describe.each([
  ['the pinned Node', process.execPath],
  ["the machine's own Node", machineNode()],
])('gatehouse demo on %s', (_name, node) => {
  let demo: Gateway;

  beforeAll(async () => {
    demo = await startGateway({ command: 'demo', node, tls: true });
  });

  afterAll(() => demo.stop());

  test('the example route signs a user in, shows who it is, and signs out', async () => {
    const example = demo.banner['Example route'];
    const browser = new Browser();
    const { url, body } = await browser.login(`${example}?hello=world`, 'jane', 'doe');
    expect(url).toBe(`${example}?hello=world`);
    expect(body.headers).toMatchObject({ 'X-User': 'jane', 'X-Email': 'jane@example.com' });
    expect((await browser.request(example, { headers: { accept: 'text/html' } })).text).toContain(
      'Signed in as jane',
    );

    expect((await browser.visit(`${example}/logout`)).text).toContain('You are signed out');
    expect((await browser.visit(example)).text).toContain('name="password"');
  });

  test('a script gets in with client credentials, over TLS too', async () => {
    const headers = basic(SERVICE_CLIENT.id, SERVICE_CLIENT.secret);
    for (const origin of [demo.proxyUrl, demo.proxyTlsUrl]) {
      expect((await request(`${origin}/example`, { headers })).body.headers['X-User']).toBe(
        'service-account-service',
      );
    }
  });

  test('the printed values protect a new service', async () => {
    const { admin, banner } = demo;
    await admin.create('/services', { name: 'mine', url: banner['Service URL'] });
    await admin.create('/services/mine/routes', { paths: ['/mine'] });
    await admin.create('/services/mine/plugins', {
      name: 'openid-connect',
      config: {
        issuer: banner.Issuer,
        client_id: [banner['Client ID']],
        client_secret: [banner['Client secret']],
      },
    });
    const page = await new Browser().login(`${demo.proxyUrl}/mine`, 'john', 'doe', {
      headers: { accept: 'text/html' },
    });
    expect(page.text).toContain('Signed in as john');
  });
});

test('the demo starts again on its data, which gatehouse start does not inherit', async () => {
  const demo = await startGateway({ command: 'demo' });
  onTestFinished(demo.stop);
  await demo.restart();
  expect((await demo.admin.get('/plugins')).body.data).toHaveLength(1);

  const gateway = await startGateway({ dataDir: demo.dataDir });
  onTestFinished(gateway.stop);
  expect((await gateway.admin.get('/services')).body.data).toEqual([]);
});
