import { describe, expect, it } from 'vitest';
import { bearer, useStage } from '../openid-connect/support/index.ts';

const stage = useStage();

async function setUp(acl, oidc = {}, storedGroups = undefined) {
  const { site, realm } = await stage.scriptedSite({
    auth_methods: ['bearer'],
    authenticated_groups_claim: ['groups'],
    ...oidc,
  });
  await site.addPlugin('acl', acl);
  if (storedGroups) await stage.gateway.admin.create('/consumers', { username: site.name });
  for (const group of storedGroups ?? [])
    await stage.gateway.admin.create(`/consumers/${site.name}/acls`, { group });
  return {
    site,
    call: async (groups) =>
      site.request({ headers: bearer(await realm.accessToken({ sub: site.name, groups })) }),
  };
}

describe.concurrent('acl', () => {
  it("allows by the token's groups when there is no consumer", async () => {
    const { site, call } = await setUp({ allow: ['admins'] });
    expect((await call(['staff', 'admins'])).body.headers['X-Authenticated-Groups']).toBe('staff, admins');
    const refused = await call(['staff']);
    await site.expectRefusal(refused, 403, 'group_not_allowed');
    expect(refused.body).toEqual({ message: 'You cannot consume this service' });
  });

  it('denies by them, under the older name too, and passes a caller without any', async () => {
    const { site, call } = await setUp({ blacklist: ['banned'] });
    await site.expectRefusal(call(['staff', 'banned']), 403, 'group_denied');
    expect((await call([])).status).toBe(200);
  });

  it("goes by a consumer's stored groups alone, as they are now", async () => {
    const { site, call } = await setUp({ allow: ['admins'] }, { consumer_claim: ['sub'] }, [
      'admins',
      'staff',
    ]);
    expect((await call(['other'])).body.headers['X-Consumer-Groups']).toBe('admins, staff');
    await stage.gateway.admin.delete(`/consumers/${site.name}/acls/admins`);
    await site.expectRefusal(call(['admins']), 403, 'group_not_allowed');
  });

  it("goes by the anonymous consumer's stored groups", async () => {
    const { site } = await setUp({ allow: ['guests'] }, {}, ['guests']);
    await site.configure({ anonymous: site.name });
    expect((await site.request()).body.headers['X-Consumer-Groups']).toBe('guests');
  });

  it('hides the groups when asked to', async () => {
    const { call } = await setUp({ allow: ['admins'], hide_groups_header: true });
    const { status, body } = await call(['admins']);
    expect([status, body.headers['X-Authenticated-Groups']]).toEqual([200, undefined]);
  });

  it('refuses when nothing names any groups', async () => {
    const { site, call } = await setUp({ deny: ['banned'] }, { authenticated_groups_claim: null });
    await site.expectRefusal(call([]), 403, 'groups_unknown');
    await stage.gateway.admin.delete(`/plugins/${site.plugin.id}`);
    await site.expectRefusal(site.request(), 401, 'groups_unknown');
  });

  it.each([{}, { allow: ['a'], deny: ['b'] }])('is not saved with %j', async (config) => {
    const { status, body } = await stage.gateway.admin.post('/plugins', { name: 'acl', config });
    expect([status, body.message]).toEqual([400, expect.stringContaining('exactly one of')]);
  });
});
