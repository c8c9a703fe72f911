import { expect, test } from './support/fixtures.ts';
import { alert, audit, button, field, fill, link, sidebar, submit, title } from './support/page.ts';

const names = (page) => page.locator('tbody td:first-child');

test('lists page, sort and search', async ({ page, workspace }) => {
  await workspace.admin.create('/services', { name: 'shop', host: 'localhost' });
  for (let number = 10; number < 40; number++) {
    await workspace.admin.create('/services/shop/routes', {
      name: `route-${number}`,
      paths: [`/${workspace.name}/aisle-${number}`],
      tags: number === 39 ? ['clearance'] : [],
    });
  }
  await workspace.open('/routes');
  await expect(names(page)).toHaveCount(25);
  await audit(page, 'routes');
  await button(page, 'Next page').click();
  await expect(names(page)).toHaveText(['route-35', 'route-36', 'route-37', 'route-38', 'route-39']);
  await button(page, 'Name').click();
  await expect(names(page).first()).toHaveText('route-39');
  await expect(page.getByText('1–25 of 30')).toBeVisible();
  for (const [search, found] of [
    ['SLE-12', ['route-12']],
    ['learan', ['route-39']],
    ['%', []],
  ]) {
    await fill(page, { 'Search routes': search });
    await expect(names(page)).toHaveText(found);
  }
  await expect(page.getByText('No routes match')).toBeVisible();
});

test("a route's lists, map and numbers are saved as typed", async ({ page, workspace, expectedStatuses }) => {
  expectedStatuses.push(400);
  const service = await workspace.admin.create('/services', { name: 'shop', host: 'localhost' });
  await workspace.open('/routes/new');
  await fill(page, { Service: service.id, Name: 'cart' });
  await expect(field(page, 'Service')).toHaveValue('shop');
  await button(page, 'Add to Paths').click();
  await page.keyboard.type('no-slash');
  await button(page, 'Matching').click();
  await button(page, 'Add to Headers').click();
  await fill(page, { 'Headers name 1': 'x-version', 'Headers value 1': '2', 'Regex Priority': 'high' });
  await button(page, 'Create').click();
  await expect(field(page, 'Paths 2')).toHaveAttribute('aria-invalid', 'true');
  await expect(field(page, 'Paths 2')).toHaveAccessibleDescription(/^Item 2: /);
  await expect(field(page, 'Paths')).toHaveAttribute('aria-invalid', 'false');
  await expect(field(page, 'Regex Priority')).toHaveAccessibleDescription(/Expected an integer/);
  await audit(page, 'route-form');

  await fill(page, { 'Regex Priority': '3', 'Paths 2': `/${workspace.name}` });
  await page.keyboard.press('Enter');
  await expect(title(page)).toHaveText('cart');
  expect((await workspace.admin.get('/routes/cart')).body).toMatchObject({
    service: { id: service.id },
    paths: [`/${workspace.name}`],
    headers: { 'x-version': ['2'] },
    regex_priority: 3,
  });
});

test('a picker finds an exact name that many others contain', async ({ page, workspace }) => {
  for (const name of [...'abcdefghi'].map((letter) => `${letter}-shop`).concat('shop')) {
    await workspace.admin.create('/services', { name, host: 'localhost' });
  }
  await workspace.open('/routes/new');
  await fill(page, { Paths: `/${workspace.name}`, Service: 'shop' });
  await page.getByRole('option', { name: /^shop/ }).click();
  await submit(page, 'Create');
  expect((await workspace.admin.get('/services/shop/routes')).body.data).toHaveLength(1);
});

test('a second editor gets a conflict, and both edits survive', async ({
  page,
  workspace,
  expectedStatuses,
}) => {
  expectedStatuses.push(409);
  const { id } = await workspace.admin.create('/services', { name: 'shop', url: 'http://localhost:1' });
  await workspace.open(`/services/${id}/edit`);
  await fill(page, { Name: 'store' });
  await workspace.admin.patch(`/services/${id}`, { port: 2 });
  await button(page, 'Save').click();
  await expect(alert(page)).toContainText('Someone else changed this');
  expect((await workspace.admin.get(`/services/${id}`)).body.name).toBe('shop');
  await audit(page, 'conflict');
  await button(page, 'Load their version and keep my edits').click();
  await expect(field(page, 'URL')).toHaveValue('http://localhost:2');
  await submit(page, 'Save');
  await expect(title(page)).toHaveText('store');
  expect((await workspace.admin.get(`/services/${id}`)).body).toMatchObject({ name: 'store', port: 2 });
});

test("a consumer's groups are a tab, and its name stays text", async ({ page, workspace }) => {
  const username = '<img src=x> & "co"';
  await workspace.open('/consumers');
  await link(page, 'Create the first consumer').click();
  await fill(page, { Username: username });
  await submit(page, 'Create');
  await expect(title(page)).toHaveText(username);
  await page.getByRole('tab', { name: 'Groups' }).click();
  await link(page, 'Add Group').click();
  await fill(page, { Group: 'staff' });
  await submit(page, 'Create');
  await link(page.getByRole('navigation', { name: 'Breadcrumb' }), username).click();
  await expect(names(page)).toHaveText(['staff']);
  await audit(page, 'consumer');
});

test('deleting asks first, and says why when it cannot', async ({ page, workspace, expectedStatuses }) => {
  expectedStatuses.push(400);
  const { id } = await workspace.admin.create('/services', { name: 'shop', host: 'localhost' });
  await workspace.admin.create('/services/shop/routes', { name: 'cart', paths: [`/${workspace.name}`] });
  await workspace.open(`/services/${id}`);
  const dialog = page.getByRole('dialog');
  await button(page, 'Delete').click();
  await button(dialog, 'Delete').click();
  await expect(dialog.getByRole('alert')).toContainText('routes');
  await audit(page, 'delete');
  await page.keyboard.press('Escape');

  await workspace.admin.delete('/routes/cart');
  await button(page, 'Delete').click();
  await button(dialog, 'Cancel').click();
  expect((await workspace.admin.get('/services/shop')).status).toBe(200);
  await button(page, 'Delete').click();
  await button(dialog, 'Delete').click();
  await expect(page.getByText('No services yet')).toBeVisible();
});

test('history shows who changed what, and restores it', async ({ page, workspace }) => {
  const { id } = await workspace.admin.create('/services', { name: 'shop', url: 'http://localhost:1' });
  await workspace.open(`/services/${id}/edit`);
  await fill(page, { URL: 'http://localhost:2' });
  await submit(page, 'Save');
  await link(sidebar(page), 'History').click();
  const revisions = page.getByRole('listitem');
  await expect(revisions.first()).toContainText(/Changed service shop.*admin/);
  await revisions.first().getByRole('link').click();
  await expect(page.locator('tbody td')).toHaveText(['port', '1', '2']);
  await audit(page, 'revision');

  await page.goBack();
  await revisions.filter({ hasText: 'Created service shop' }).getByRole('link').click();
  await button(page, 'Restore').click();
  await button(page.getByRole('dialog'), 'Restore').click();
  await expect(revisions.first()).toContainText('Restored revision');
  expect((await workspace.admin.get('/services/shop')).body.port).toBe(1);
  await audit(page, 'history');
});

test('a workspace is made from the phone menu', async ({ page, workspace }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await workspace.open();
  await button(page, 'Menu').click();
  await link(sidebar(page), 'Workspaces').click();
  await expect(sidebar(page)).toBeHidden();
  await link(page, 'New Workspace').click();
  await fill(page, { Name: `${workspace.name}-é` });
  await button(page, 'Create').click();
  await expect(page.getByText(`Workspace “${workspace.name}-é”`)).toBeVisible();
  await button(page, 'Menu').click();
  await audit(page, 'menu');
});

test('a wrong address says what is missing', async ({ page, gateway, workspace, expectedStatuses }) => {
  expectedStatuses.push(404);
  await workspace.open('/services/gone');
  await expect(title(page)).toHaveText('Not found');
  await audit(page, 'not-found');
  await workspace.open('/oic_issuers');
  await expect(title(page)).toHaveText('Page not found');
  await page.goto(`${gateway.uiUrl}/w/nowhere`);
  await expect(title(page)).toHaveText('Workspace not found');
});

test('a generated credential is shown once, in the form that creates it', async ({ page, workspace }) => {
  const { id } = await workspace.admin.create('/consumers', { username: 'robot' });
  await workspace.open(`/consumers/${id}`);
  await page.getByRole('tab', { name: /Applications/ }).click();
  await audit(page, 'credentials');
  await page.getByRole('link', { name: /^Add .*Application$/ }).click();
  await fill(page, { Name: 'reports' });
  const key = (await page.getByText(/^[0-9a-f]{48}\s*$/).innerText()).trim();
  await submit(page, 'Create');
  expect((await workspace.admin.get('/consumers/robot/oauth2')).body.data).toMatchObject([
    { client_secret: key },
  ]);
  expect(await page.content()).not.toContain(key);
});
