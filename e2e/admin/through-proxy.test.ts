import { afterAll, beforeAll, expect, test } from 'vitest';
import { request, startGateway } from '../support/index.ts';

let gateway;
beforeAll(async () => {
  gateway = await startGateway();
});
afterAll(() => gateway.stop());

test('security rule 8: a route to the Admin API does not open it', async () => {
  await gateway.admin.create('/services', { name: 'admin', url: gateway.adminUrl });
  await gateway.admin.create('/services/admin/routes', { paths: ['/admin'] });
  const dropMarks = { connection: 'via, x-forwarded-for, x-forwarded-host, x-forwarded-proto, x-real-ip' };
  for (const headers of [{}, dropMarks]) {
    const reply = await request(`${gateway.proxyUrl}/admin/consumers/jane`, { method: 'PUT', headers });
    expect([reply.status, reply.body.message]).toEqual([
      403,
      expect.stringContaining('came through a proxy'),
    ]);
  }
  expect((await gateway.admin.get('/consumers')).body.data).toEqual([]);
});
