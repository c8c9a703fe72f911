import { localUrl, StartupError } from '@gatehouse/engine/process';
import { UsageError } from '../failure.ts';
import type { Settings } from '../settings/parse.ts';

const TIMEOUT_MS = 5000;

/** For health checks in an image that has no curl. */
export async function run(settings: Settings, [role = 'proxy', ...extra]: string[]): Promise<void> {
  if ((role !== 'proxy' && role !== 'manager') || extra.length > 0) {
    throw new UsageError('Usage: gatehouse health [proxy|manager]');
  }
  const variable = role === 'proxy' ? 'STATUS_LISTEN' : 'CLUSTER_LISTEN';
  const listener = settings[variable];
  if (!listener) throw new StartupError(`The ${role} cannot be asked, because GATEHOUSE_${variable} is off.`);
  const url = `${localUrl(listener)}/status/ready`;
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error) => {
    throw new StartupError(`The ${role} does not answer at ${url}: ${error.cause?.code ?? error.message}.`);
  });
  if (!response.ok) throw new StartupError(`The ${role} is not ready: ${await response.text()}`);
  console.log(`The ${role} is ready.`);
}
