import { createCertificates } from '../support/index.ts';
import { expect, test } from './support/fixtures.ts';
import { audit, button, field, fill, link, region, sidebar, submit, title } from './support/page.ts';

test('an upstream is made, given a target, and shows its health', async ({ page, workspace, gateway }) => {
  await workspace.open();
  await audit(page, 'dashboard-with-traffic');
  await link(sidebar(page), 'Upstreams').click();
  await link(page, 'Create the first upstream').click();
  await button(page, 'Active health checks').click();
  await fill(page, {
    Name: 'shop.internal',
    'Active HTTP Path': '/status',
    'Active Timeout': '30',
    'Active Healthy Interval': '0.2',
    'Active Unhealthy HTTP Failures': '1',
    'Active Unhealthy HTTP Statuses': '500, 503',
  });
  await audit(page, 'upstream-form');
  await submit(page, 'Create');
  expect((await workspace.admin.get('/upstreams/shop.internal')).body.healthchecks.active).toMatchObject({
    healthy: { interval: 0.2, http_statuses: [200, 302] },
    unhealthy: { http_statuses: [500, 503] },
  });

  // The gateway's own status listener is a target that answers.
  const target = new URL(gateway.statusUrl).host;
  await link(page, 'Create the first target').click();
  await fill(page, { Target: target });
  await submit(page, 'Create');
  await expect(region(page, 'Overview').getByText('Healthy', { exact: true })).toBeVisible();
  await workspace.open('/upstreams');
  await link(page, 'shop.internal').click();
  await button(page, `Mark unhealthy: ${target}`).click();
  await expect(page.getByText('Too few targets are healthy')).toBeVisible();
  await audit(page, 'upstream');
  await button(page, `Mark healthy: ${target}`).click();
  await expect(page.getByRole('row', { name: target }).getByText('Healthy', { exact: true })).toBeVisible();
});

test('certificates are pasted, named and given to a service', async ({
  page,
  workspace,
  expectedStatuses,
}) => {
  expectedStatuses.push(400);
  const { ca, cert, key } = createCertificates();
  await workspace.open('/certificates/new');
  await fill(page, { Cert: cert, Key: createCertificates().key });
  await button(page, 'Create').click();
  await expect(field(page, 'Key')).toHaveAccessibleDescription(/does not match/);
  await fill(page, { Key: key });
  await submit(page, 'Create');
  await expect(title(page)).toHaveText('test-leaf');
  await link(page, 'Create the first SNI').click();
  await fill(page, { Name: `*.${workspace.name}.test` });
  await submit(page, 'Create');
  await link(sidebar(page), 'Certificates').click();
  await expect(page.getByRole('row', { name: 'test-leaf' })).toContainText(`Soon*.${workspace.name}.test`);
  await audit(page, 'certificates');
  await link(page, 'test-leaf').click();
  await expect(region(page, 'Overview')).toContainText('Hidden');
  await audit(page, 'certificate');

  const authority = await workspace.admin.create('/ca_certificates', { cert: ca });
  await workspace.open('/services/new');
  await button(page, 'TLS').click();
  await fill(page, { Name: 'vault', URL: 'https://localhost' });
  await field(page, 'CA Certificates').click();
  await page.getByRole('option', { name: 'test-ca' }).click();
  await audit(page, 'service-tls');
  await submit(page, 'Create');
  await expect(link(region(page, 'Overview'), 'test-ca')).toBeVisible();
  expect((await workspace.admin.get('/services/vault')).body.ca_certificates).toEqual([authority.id]);
});

test("a consumer's generated API key is shown once, and a rate limit is set", async ({ page, workspace }) => {
  const { id } = await workspace.admin.create('/consumers', { username: 'ann' });
  await workspace.open(`/consumers/${id}?tab=keyauth_credentials.consumer`);
  await link(page, 'Create the first API key').click();
  const key = (await page.getByText(/^[0-9a-f]{48}/).innerText()).trim();
  await submit(page, 'Create');
  expect((await workspace.admin.get('/key-auths')).body.data).toMatchObject([{ key }]);
  await workspace.open(`/consumers/${id}?tab=keyauth_credentials.consumer`);
  await expect(page.getByText('1 API key')).toBeVisible();
  expect(await page.content()).not.toContain(key);
  await audit(page, 'api-keys');

  await workspace.open('/plugins/new');
  await audit(page, 'plugin-catalogue');
  await page.getByRole('link', { name: /Rate Limiting/ }).click();
  await fill(page, { Minute: '60' });
  await audit(page, 'rate-limiting-form');
  await submit(page, 'Create');
  expect((await workspace.admin.get('/plugins')).body.data).toMatchObject([{ config: { minute: 60 } }]);
});
