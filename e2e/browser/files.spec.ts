import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot, runCommand, startGateway } from '../support/index.ts';
import { ADMIN, expect, test } from './support/fixtures.ts';
import { alert, audit, button, field, fill, link, region, sidebar, title } from './support/page.ts';

const ISSUER = 'http://127.0.0.1:9/never-called';
const fixture = (name) => join(repositoryRoot, 'e2e/declarative/fixtures', name);

test('a file is previewed, imported and exported again', async ({ page, workspace, expectedStatuses }) => {
  await workspace.admin.create('/consumers', { username: 'left-over', tags: ['shop'] });
  await workspace.admin.create('/services', { name: 'orders', host: 'old.test', port: 8080, tags: ['shop'] });
  await workspace.open();
  await link(sidebar(page), 'Import and export').click();
  const buffer = Buffer.from(`\ufeff${readFileSync(fixture('deck-dump.yaml'))}`, 'utf16le');
  await field(page, 'Files').setInputFiles({ name: 'kong.yaml', mimeType: 'application/yaml', buffer });
  await button(page, 'Preview').click();
  await expect(alert(page)).toContainText('kong.yaml:10 the variable DECK_ISSUER is not set');
  await audit(page, 'import-problems');

  await page.getByRole('textbox', { name: 'DECK_ISSUER' }).fill(ISSUER);
  await page.getByRole('textbox', { name: 'DECK_CLIENT_SECRET' }).fill('hush');
  await field(page, 'Delete what the files lack').check();
  await button(page, 'Preview').click();
  await expect(region(page, 'Preview')).toContainText('Delete consumer left-over');
  await expect(region(page, 'Preview')).toContainText('host: "old.test" → "orders.test"');
  await audit(page, 'import-preview');
  expect((await workspace.admin.get('/routes')).body.data).toEqual([]);

  expectedStatuses.push(409);
  await workspace.admin.create('/consumers', { username: 'meanwhile' });
  await button(page, 'Apply 10 changes').click();
  await expect(alert(page)).toContainText('changed this workspace after the preview');
  await button(page, 'Preview').click();
  await expect(alert(page)).toHaveCount(0);
  await button(page, 'Apply 10 changes').click();
  await expect(title(page)).toHaveText(/^Revision \d+$/);
  expect((await workspace.admin.get('/consumers')).body.data.map(({ username }) => username)).toEqual([
    'meanwhile',
    'zoë',
  ]);

  await link(sidebar(page), 'Import and export').click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download YAML').click(),
  ]);
  expect(download.suggestedFilename()).toBe(`${workspace.name}.yaml`);
  await field(page, 'Files').setInputFiles(await download.path());
  await button(page, 'Preview').click();
  await expect(region(page, 'Preview')).toContainText('already as the files say');
});

test("a plugin form's YAML and manifest load", async ({ page, gateway, workspace }, testInfo) => {
  const route = await workspace.admin.create('/routes', { name: 'shown', paths: ['/shown'] });
  await workspace.open(`/plugins/new?name=openid-connect&route=${route.id}`);
  await fill(page, { Issuer: ISSUER, 'Client ID': '0123', 'Client Secret': 'hush' });
  const text = region(page, 'Review').locator('pre');
  const ingress = {
    apiVersion: 'networking.k8s.io/v1',
    kind: 'Ingress',
    metadata: { name: 'shown', annotations: { 'konghq.com/plugins': 'openid-connect' } },
    spec: {
      rules: [
        {
          http: {
            paths: [{ path: '/shown-ingress', backend: { service: { name: 'web', port: { number: 80 } } } }],
          },
        },
      ],
    },
  };

  for (const [tab, mark, more, routeName] of [
    ['YAML', 'route: shown', '', 'shown'],
    ['Kubernetes', 'Annotate the Ingress', `\n---\n${JSON.stringify(ingress)}`, 'default.shown.0.0'],
  ]) {
    await page.getByRole('tab', { name: tab }).click();
    await expect(text).toContainText(mark);
    await expect(text).not.toContainText('hush');
    const file = testInfo.outputPath(`${tab}.yaml`);
    writeFileSync(file, (await text.innerText()) + more);
    const env = { GATEHOUSE_ADMIN_URL: gateway.adminUrl, DECK_CLIENT_SECRET: 'a "b" \\ #c' };
    const { code, stderr } = await runCommand(['config', 'apply', file, '-w', workspace.name], { env });
    expect(code, stderr).toBe(0);
    expect((await workspace.admin.get(`/routes/${routeName}/plugins`)).body.data).toMatchObject([
      { config: { issuer: ISSUER, client_id: ['0123'], client_secret: [env.DECK_CLIENT_SECRET] } },
    ]);
  }
  await audit(page, 'plugin-manifest');
});

test('a DB-less gateway is read-only, and keeps its admins over a restart', async ({ page }) => {
  const gateway = await startGateway({
    command: 'manager',
    ui: true,
    env: { GATEHOUSE_DECLARATIVE_CONFIG: fixture('flat.json') },
  });
  try {
    const data = { token: new URL(gateway.setupUrl).searchParams.get('token'), ...ADMIN };
    await expect(await page.request.post(`${gateway.uiUrl}/api/trpc/auth.setUp`, { data })).toBeOK();
    await gateway.restart();
    expect(gateway.setupUrl).toBeNull();
    await page.goto(`${gateway.uiUrl}/w/default/services`);
    await expect(page.getByRole('main')).toContainText('This gateway is DB-less');
    await link(page, 'orders').click();
    await expect(region(page, 'Overview')).toBeVisible();
    await expect(page.getByRole('main').getByText(/^\s*(Edit|Delete|Add route)$/)).toHaveCount(0);
    await audit(page, 'db-less');
    await link(sidebar(page), 'Import and export').click();
    await expect(region(page, 'Export')).toBeVisible();
    await expect(region(page, 'Import')).toHaveCount(0);
  } finally {
    await page.goto('about:blank');
    await gateway.stop();
  }
});
