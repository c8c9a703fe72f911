import { listenersSection, printBanner, setupSection } from '../banner.ts';
import type { Lifetime } from '../lifetime.ts';
import type { Settings } from '../settings/parse.ts';
import { superviseGateway } from '../supervisor/gateway.ts';

export async function run(settings: Settings, lifetime: Lifetime): Promise<void> {
  const { addresses, setupUrl } = await superviseGateway(settings, lifetime);
  printBanner([listenersSection(addresses), setupSection(setupUrl)]);
}
