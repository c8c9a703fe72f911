import { request } from '../support/index.ts';
import { ADMIN, expect, test } from './support/fixtures.ts';
import { alert, audit, button, field, fill, submit, title } from './support/page.ts';

const call = (gateway, procedure) => `${gateway.uiUrl}/api/trpc/${procedure}`;

async function signIn(page, password = ADMIN.password) {
  await fill(page, { Username: ADMIN.username, Password: password });
  await button(page, 'Sign in').click();
}

test('the UI needs a sign-in although the Admin API needs no token', async ({
  page,
  gateway,
  expectedStatuses,
}) => {
  expectedStatuses.push(401);
  await gateway.admin.create('/services', { name: 'private-service', url: 'http://localhost:1' });
  await page.goto(`${gateway.uiUrl}/w/default/services`);
  await signIn(page, 'not the password');
  await expect(alert(page)).toContainText(/password/i);
  expect(await page.content()).not.toContain('private-service');
  await audit(page, 'sign-in');

  await signIn(page);
  await expect(page.getByText('private-service')).toBeVisible();
  const [cookie] = await page.context().cookies();
  expect(cookie).toMatchObject({
    name: 'gatehouse_manager',
    httpOnly: true,
    sameSite: 'Strict',
    path: '/api/trpc',
  });

  const withCookie = () =>
    request(call(gateway, 'workspaces'), { headers: { cookie: `${cookie.name}=${cookie.value}` } });
  expect((await withCookie()).status).toBe(200);
  await button(page, 'Sign out').click();
  await expect(title(page)).toHaveText('Sign in');
  expect((await withCookie()).status).toBe(401);
});

test('a page on another origin cannot write with the session', async ({ page, gateway, workspace }) => {
  const create = (name, headers) =>
    page.request.post(call(gateway, 'entities.create'), {
      headers,
      data: { workspace: workspace.name, kind: 'consumers', values: { username: name } },
    });
  for (const headers of [
    { origin: gateway.proxyUrl },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ]) {
    expect((await create('foreign', headers)).status(), JSON.stringify(headers)).toBe(403);
  }
  expect((await create('own', { origin: gateway.uiUrl })).status()).toBe(200);
  expect((await workspace.admin.get('/consumers')).body.data.map(({ username }) => username)).toEqual([
    'own',
  ]);
});

test('each page has its own script nonce and allows nothing inline', async ({ gateway }) => {
  const pages = await Promise.all([request(gateway.uiUrl), request(gateway.uiUrl)]);
  const nonces = pages.map(({ headers, text }) => {
    const policy = headers['content-security-policy'];
    expect(policy).not.toContain('unsafe');
    expect(policy).toContain("frame-ancestors 'none'");
    const [, nonce] = /'nonce-([^']+)'/.exec(policy);
    expect(text.match(/<script[^>]*>/g).filter((tag) => !tag.includes(nonce))).toEqual([]);
    return nonce;
  });
  expect(nonces[0]).not.toBe(nonces[1]);
});

test('a request to upgrade the connection is answered, not left open', async ({ gateway }) => {
  await request(gateway.uiUrl);
  const { status } = await request(gateway.uiUrl, { headers: { connection: 'upgrade', upgrade: 'h2c' } });
  expect(status).toBe(200);
});

test('a form outlives its session', async ({ page, workspace, expectedStatuses }) => {
  expectedStatuses.push(401);
  await workspace.open('/consumers/new');
  await fill(page, { Username: 'patient' });
  await page.context().clearCookies();
  await button(page, 'Create').click();
  await expect(page.getByText('Your session has ended')).toBeVisible();
  await page.getByRole('textbox', { name: 'Username' }).fill(ADMIN.username);
  await field(page, 'Password').fill(ADMIN.password);
  await button(page, 'Sign in').click();
  await expect(title(page)).toHaveText('New Consumer');
  await submit(page, 'Create');
  await expect(title(page)).toHaveText('patient');
});
