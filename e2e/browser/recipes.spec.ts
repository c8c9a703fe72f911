import { expect, test } from './support/fixtures.ts';
import { audit, field, link, region, sidebar, submit, title } from './support/page.ts';

const ISSUER = 'http://localhost:1/.well-known/openid-configuration';

let service, route;

test.beforeEach(async ({ page, gateway, workspace }) => {
  service = await workspace.admin.create('/services', {
    name: 'billing',
    url: 'http://localhost:1/v1',
    tags: ['finance'],
  });
  route = await workspace.admin.create('/services/billing/routes', {
    name: 'invoices',
    paths: [`/${workspace.name}`],
  });
  await page.goto(gateway.uiUrl);
  await field(page, 'Workspace').selectOption(workspace.name);
  await expect(page.getByText(`Workspace “${workspace.name}”`)).toBeVisible();
});

async function finishRecipe(page, workspace, scope, prefilled = {}) {
  await page.getByRole('link', { name: /^OpenID Connect/ }).click();
  await page.getByRole('radio', { name: scope }).check();
  for (const [label, name] of Object.entries(prefilled)) await expect(field(page, label)).toHaveValue(name);
  await field(page, 'Hide Credentials').check();
  await field(page, 'Issuer').fill(ISSUER);
  await submit(page, 'Create');
  return (await workspace.admin.get('/plugins')).body.data;
}

const plugin = { name: 'openid-connect', config: { issuer: ISSUER, hide_credentials: true } };

test("Kong Manager's recipe for a service", async ({ page, workspace }) => {
  await expect(region(page, 'Proxies')).toContainText('Up to date');
  await expect(link(page, 'Routes 1')).toBeVisible();
  await audit(page, 'dashboard');
  await link(region(page, 'Services').getByRole('row', { name: 'billing' }), 'View').click();
  await expect(title(page)).toHaveText('billing');
  await audit(page, 'service');
  await link(page, 'Add Plugin').click();
  await expect(title(page)).toHaveText('New Plugin');
  await audit(page, 'catalogue');
  expect(await finishRecipe(page, workspace, 'Scoped', { Service: 'billing' })).toMatchObject([
    { ...plugin, service: { id: service.id }, route: null },
  ]);
});

test("Kong Manager's recipe for a route", async ({ page, workspace }) => {
  await link(sidebar(page), 'Routes').click();
  await link(page.getByRole('row', { name: 'invoices' }), 'View').click();
  await link(page, 'Add Plugin').click();
  expect(await finishRecipe(page, workspace, 'Scoped', { Route: 'invoices' })).toMatchObject([
    { ...plugin, service: null, route: { id: route.id } },
  ]);
  await audit(page, 'plugin');
});

test("Kong Manager's recipe for a global plugin", async ({ page, workspace }) => {
  await link(sidebar(page), 'Plugins').click();
  await link(page, 'New Plugin').click();
  expect(await finishRecipe(page, workspace, 'Global')).toMatchObject([
    { ...plugin, service: null, route: null },
  ]);
});

test("a route's page says which plugin instances run and why", async ({ page, workspace }) => {
  const acl = { name: 'acl', config: { allow: ['staff'] } };
  await workspace.admin.create('/plugins', acl);
  await workspace.admin.create('/plugins', plugin);
  await workspace.admin.create('/services/billing/plugins', acl);
  await workspace.admin.create('/routes/invoices/plugins', { ...acl, enabled: false });
  await workspace.open(`/routes/${route.id}`);
  await expect(region(page, 'What runs on this route').getByRole('listitem')).toHaveText([
    /OpenID Connect.*Global.*Runs/,
    /ACL.*on this route.*Disabled/,
    /ACL.*service.*Runs/,
    /ACL.*Global.*Overridden/,
  ]);
  await audit(page, 'route');
  await link(sidebar(page), 'Plugins').click();
  await expect(page.getByText('4 plugins')).toBeVisible();
  await audit(page, 'plugins');
});
