import { randomUUID } from 'node:crypto';
import { test as base, expect } from '@playwright/test';
import { type AdminClient, adminClient, type Gateway, request, startGateway } from '../../support/index.ts';

export { expect };

export const ADMIN = { username: 'admin', password: 'a long enough password' };

interface Workspace {
  name: string;
  /** The Admin API, under this workspace's prefix. */
  admin: AdminClient;
  /** Opens a page of the workspace, signed in. */
  open(path?: string): Promise<void>;
}

interface Fixtures {
  /** Chromium logs every 4xx answer as an error. A test adds the statuses that it provokes. */
  expectedStatuses: number[];
  workspace: Workspace;
}

export const test = base.extend<Fixtures, { gateway: Gateway }>({
  gateway: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const gateway = await startGateway({ ui: true });
      const token = new URL(gateway.setupUrl).searchParams.get('token');
      const setUp = await request(`${gateway.uiUrl}/api/trpc/auth.setUp`, {
        method: 'POST',
        json: { token, ...ADMIN },
      });
      expect(setUp.status).toBe(200);
      await use(gateway);
      await gateway.stop();
    },
    { scope: 'worker' },
  ],

  expectedStatuses: [
    async ({ context }, use) => {
      const statuses: number[] = [];
      const errors: string[] = [];
      context.on('console', (message) => {
        const { url } = message.location();
        // Chromium asks for this by itself on pages that name no icon, such as the echo behind the proxy.
        if (message.type() === 'error' && !url.endsWith('/favicon.ico'))
          errors.push(`${message.text()} at ${url}`);
      });
      context.on('weberror', (event) => errors.push(String(event.error().stack)));
      await use(statuses);
      const isExpected = (text) =>
        statuses.some((status) => text.includes(`responded with a status of ${status}`));
      expect(
        errors.filter((text) => !isExpected(text)),
        'console errors',
      ).toEqual([]);
    },
    { auto: true },
  ],

  async workspace({ gateway, page }, use) {
    const name = `team-${randomUUID().slice(0, 6)}`;
    await gateway.admin.create('/workspaces', { name });
    await expect(await page.request.post(`${gateway.uiUrl}/api/trpc/auth.signIn`, { data: ADMIN })).toBeOK();
    await use({
      name,
      admin: adminClient(`${gateway.adminUrl}/${name}`),
      async open(path = '') {
        await page.goto(`${gateway.uiUrl}/w/${name}${path}`);
      },
    });
  },
});
