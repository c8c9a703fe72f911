import { startManager } from '@gatehouse/manager';
import { listenersSection, printBanner, setupSection } from '../banner.ts';
import type { Lifetime } from '../lifetime.ts';
import { managerOptions } from '../settings/options.ts';
import type { Settings } from '../settings/parse.ts';

export async function run(settings: Settings, lifetime: Lifetime): Promise<void> {
  const manager = await startManager(managerOptions(settings));
  lifetime.onEnd(() => manager.stop());
  printBanner([listenersSection(manager.addresses), setupSection(manager.setupUrl)]);
}
