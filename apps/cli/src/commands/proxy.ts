import { StartupError } from '@gatehouse/engine/process';
import { startProxy } from '@gatehouse/proxy';
import { listenersSection, printBanner } from '../banner.ts';
import type { Lifetime } from '../lifetime.ts';
import { proxyOptions } from '../settings/options.ts';
import type { Settings } from '../settings/parse.ts';

export async function run(settings: Settings, lifetime: Lifetime): Promise<void> {
  const { MANAGER_URL, CLUSTER_TOKEN } = settings;
  if (!MANAGER_URL || !CLUSTER_TOKEN) {
    const missing = [
      !MANAGER_URL &&
        "Set GATEHOUSE_MANAGER_URL to the manager's cluster listener, such as http://127.0.0.1:8005.",
      !CLUSTER_TOKEN && "Set GATEHOUSE_CLUSTER_TOKEN to the manager's cluster token.",
    ];
    throw new StartupError(missing.filter(Boolean).join('\n'));
  }
  if (settings.DECLARATIVE_CONFIG) {
    throw new StartupError(
      'A proxy gets its configuration from the manager. Set GATEHOUSE_DECLARATIVE_CONFIG there, not here.',
    );
  }
  const proxy = await startProxy(proxyOptions(settings, MANAGER_URL, CLUSTER_TOKEN));
  lifetime.onEnd(() => proxy.stop());
  await proxy.ready;
  printBanner([listenersSection(proxy.addresses)]);
}
