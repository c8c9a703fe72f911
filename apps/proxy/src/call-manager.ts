import { Agent, request } from 'undici';
import { describeError } from './log.ts';
import type { ProxyOptions } from './options.ts';

export type ManagerAddress = Pick<ProxyOptions, 'managerUrls' | 'clusterToken'>;

/** Well below the deadline of a call, so that a manager whose machine is gone leaves time for the next. */
export const CONNECT_TIMEOUT_MS = 2000;

const dispatcher = new Agent({ connectTimeout: CONNECT_TIMEOUT_MS });

/** Asks each manager in turn until one answers. One that fails goes to the end of `urls`, for later calls. */
export async function askInTurn<T>(
  urls: string[],
  signal: AbortSignal,
  ask: (url: string) => Promise<T>,
): Promise<T> {
  const faults = new Map<string, unknown>();
  for (const url of [...urls]) {
    try {
      return await ask(url);
    } catch (error) {
      faults.set(url, error);
      urls.push(...urls.splice(urls.indexOf(url), 1));
      if (signal.aborted) throw error;
    }
  }
  if (faults.size === 1) throw [...faults.values()][0];
  const causes = [...faults].map(([url, error]) => `${new URL(url).host}: ${describeError(error)}`);
  throw new Error(causes.sort().join('; '));
}

/** One call to the cluster endpoint: a POST if there is a body, otherwise a GET. */
export function callManager(
  { managerUrls, clusterToken }: ManagerAddress,
  path: string,
  { body, signal }: { body?: object; signal: AbortSignal },
): Promise<{ status: number; text: string }> {
  return askInTurn(managerUrls, signal, async (url) => {
    const response = await request(url + path, {
      dispatcher,
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${clusterToken}`, 'content-type': 'application/json' },
      body: body ? JSON.stringify(body) : null,
      signal,
    });
    const text = await response.body.text();
    // This one has lost the database, which another may still reach.
    if (response.statusCode === 503) throw new Error(`The manager answered 503: ${text}`);
    return { status: response.statusCode, text };
  });
}
