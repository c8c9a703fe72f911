import { expect } from 'vitest';
import { type Site, type Stage, untilServed } from '../../support/index.ts';

const idle: Site[] = [];

/** Replacing the plugin of an idle route takes one write where a new route takes three, and there are hundreds of rows. */
export async function withSite<T>(stage: Stage, config: object, use: (site: Site) => Promise<T>): Promise<T> {
  let site = idle.pop();
  if (site) {
    const plugin = { name: 'openid-connect', route: site.plugin.route, config };
    const { status, text } = await stage.gateway.admin.put(`/plugins/${site.plugin.id}`, plugin);
    expect(status, text).toBe(200);
    await untilServed(stage.gateway);
  } else site = await stage.site(config);
  const result = await use(site);
  idle.push(site);
  return result;
}
