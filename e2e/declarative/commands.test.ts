import { readFileSync, statSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  adminClient,
  createCertificates,
  freePort,
  type Gateway,
  request,
  runCommand,
  startGateway,
} from '../support/index.ts';
import { config, fixture, useFiles } from './support.ts';

const save = useFiles();
let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway({ command: 'manager', env: { DECK_OF_THE_MANAGER: 'private' } });
});
afterAll(() => gateway.stop());

async function workspace(name) {
  await gateway.admin.create('/workspaces', { name });
  const run = (args, env?) => config(gateway, [...args, '-w', name], env);
  return { admin: adminClient(`${gateway.adminUrl}/${name}`), run };
}

const VARIABLES = { DECK_ISSUER: 'https://id.test', DECK_CLIENT_SECRET: 'hush' };

// Some of these run the command several times.
describe.concurrent('gatehouse config', { timeout: 180_000 }, () => {
  it('checks a folder with no gateway, and lists every problem', async () => {
    const good = await runCommand(['config', 'check', fixture('flat.json')], {
      env: { LOG_STREAM: 'stdout' },
    });
    expect(good).toMatchObject({
      code: 0,
      stdout: 'Valid: 1 service, 2 routes, 1 consumer, 1 plugin, 1 group.\n',
    });
    const { code, stderr } = await runCommand(['config', 'check', fixture('')]);
    expect(code).toBe(1);
    expect(stderr).toContain('deck-dump.yaml:10: the variable DECK_ISSUER is not set');
    expect(stderr).toMatch(
      /flat.json:4: services\[0].name: the service at \S+deck-dump.yaml:\d+ has the same name/,
    );
  });

  it('compares, applies as one revision, then finds nothing to change', async () => {
    const { admin, run } = await workspace('dump');
    const file = fixture('deck-dump.yaml');
    const diff = await run(['diff', file, '--exit-code'], VARIABLES);
    expect(diff.code).toBe(3);
    expect(diff.stdout).toContain('+ plugin orders-login (route orders)\n');
    expect((await admin.get('/services')).body.data).toEqual([]);

    const applied = await run(['apply', file], VARIABLES);
    expect(applied.stderr).toMatch(/^Applying .*deck-dump.yaml to http/);
    expect(applied.stdout).toContain('Created 9, updated 0 and deleted 0');
    expect((await admin.get('/plugins/orders-login')).body).toMatchObject({
      tags: ['shop'],
      config: { client_secret: ['hush'], session_cookie_lifetime: 1800, scopes: ['openid', 'email'] },
    });
    expect((await run(['apply', file, '--prune'], VARIABLES)).stdout).toContain('Nothing to change');
    // The first revision made the workspace.
    expect((await admin.get('/revisions')).body.data).toHaveLength(2);
  });

  it('exports a private file that loads into another workspace', async () => {
    const [first, second] = [await workspace('original'), await workspace('copy')];
    await first.admin.create('/consumers', { username: 'off', tags: ['a'] });
    await first.admin.create('/consumers/off/acls', { group: 'g', tags: ['a'] });
    await first.admin.create('/consumers', { username: 'untagged' });
    const file = save('older');
    await first.run(['export', '--no-ids', '--select-tag', 'a', '-o', file]);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(readFileSync(file, 'utf8')).toContain('  - username: "off"\n');
    const { stdout, stderr } = await second.run(['apply', file]);
    expect(stdout).toMatch(/^\+ consumer off\n\+ group g \(consumer off\)\nCreated 2/);
    expect(stderr).toContain("_workspace: is passed over: the files go to the workspace 'copy'");
  });

  it('reads manifests', async () => {
    const { admin, run } = await workspace('cluster');
    expect((await run(['apply', fixture('manifests.yaml')])).code).toBe(0);
    const get = async (path) => (await admin.get(path)).body;
    expect(await get('/routes/shop.orders.0.0')).toMatchObject({
      hosts: ['shop.test'],
      methods: ['GET', 'POST'],
      strip_path: true,
    });
    expect(await get('/routes/shop.orders.0.0/service')).toMatchObject({
      protocol: 'https',
      host: 'orders.shop.svc',
      port: 8443,
      read_timeout: 5000,
    });
    expect((await get('/routes/shop.orders.0.0/plugins')).data).toMatchObject([
      { config: { client_secret: ['shop-secret'] } },
    ]);
    expect((await get('/services/shop.orders.8443/plugins')).data).toMatchObject([{ name: 'acl' }]);
    expect((await get('/consumers/zo%C3%AB/acls')).data).toMatchObject([{ group: 'staff' }]);
  });

  it('carries upstreams, keys and certificates through apply and export', async () => {
    const { admin, run } = await workspace('traffic');
    const { ca, cert, key } = createCertificates();
    const [id, caId] = [crypto.randomUUID(), crypto.randomUUID()];
    const tls = save({
      certificates: [{ id, cert, key, snis: [{ name: 'A.test' }, 'b.test'] }],
      ca_certificates: [{ id: caId, cert: ca }, { cert: createCertificates().ca }],
      services: [{ name: 'tls', url: 'https://pool', client_certificate: id, ca_certificates: [caId] }],
    });
    const files = [fixture('traffic.yaml'), tls];
    expect((await run(['apply', ...files])).stdout).toContain('Created 17,');
    expect((await run(['apply', ...files, '--prune'])).stdout).toContain('Nothing to change');
    const { stdout: exported } = await run(['export', '--no-ids']);
    expect((await run(['apply', '--prune', save({})])).stdout).toContain('deleted 17 ');
    expect((await run(['apply', save(exported)])).stdout).not.toContain('00112233');
    expect((await admin.get('/services/tls')).body.ca_certificates).toEqual([caId]);
    expect((await admin.get('/snis/a.test/certificate')).body).toMatchObject({ cert, key });
    expect((await admin.get('/key-auths/long-expired')).body.created_at).toBe(1_650_000_000);
  });

  it('stores nothing of a file with a plugin that it lacks', async () => {
    const { admin, run } = await workspace('lacking');
    const file = save({ consumers: [{ username: 'a' }], plugins: [{ name: 'mtls-auth' }] });
    const { code, stderr } = await run(['apply', file]);
    expect(code).toBe(1);
    expect(stderr).toContain(`${file}:10: plugins[0].name: plugin 'mtls-auth' is not available`);
    expect((await admin.get('/consumers')).body.data).toEqual([]);
  });

  it("never fills a template from the manager's environment", async () => {
    const { status, body } = await request(`${gateway.adminUrl}/config/apply`, {
      body: `_format_version: "3.0"\nconsumers: [{username: '$\{{ env "DECK_OF_THE_MANAGER" }}'}]`,
    });
    expect({ status, code: body.code, errors: body.fields.errors }).toEqual({
      status: 400,
      code: 14,
      errors: [{ file: 'config', line: 2, path: '', message: 'the variable DECK_OF_THE_MANAGER is not set' }],
    });
  });

  it.each([
    [['sync', 'a'], 2, 'Did you mean "apply --prune"?'],
    [['apply'], 2, 'needs a file'],
    [['apply', 'a', '--prnue'], 2, 'Did you mean "--prune"?'],
    [['apply', 'no-such.yaml'], 1, 'no-such.yaml: there is no such file'],
    [['export', '-w', 'no-such'], 1, 'There is no workspace "no-such"'],
  ])('ends %j with %i', async (args, code, message) => {
    expect(await config(gateway, args)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  });

  it('ends with 4 when the gateway is away or wants a token', async () => {
    const away = await config({ adminUrl: `http://127.0.0.1:${await freePort()}` }, ['export']);
    expect(away).toMatchObject({ code: 4, stderr: expect.stringContaining('No answer from the Admin API') });
    const guarded = await startGateway({ command: 'manager', env: { GATEHOUSE_ADMIN_AUTH: 'on' } });
    const refused = await config(guarded, ['export'], { GATEHOUSE_ADMIN_TOKEN: 'wrong' }).finally(
      guarded.stop,
    );
    expect(refused).toMatchObject({ code: 4, stderr: expect.stringContaining('the API token is unknown') });
  });
});

// On its own, since it holds up the other writes.
it('applies 10,000 routes', async () => {
  const { run } = await workspace('large');
  const routes = Array.from(
    { length: 10_000 },
    (_, index) => `  - {name: r${index}, paths: [/large/${index}]}`,
  );
  const file = save(
    ['_format_version: "3.0"', 'services:', '- host: a.test', '  routes:', ...routes].join('\n'),
  );
  expect((await run(['apply', file])).stdout).toContain('Created 10001,');
});
