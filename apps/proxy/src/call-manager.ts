import { request } from 'undici';
import type { ProxyOptions } from './options.ts';

export type ManagerAddress = Pick<ProxyOptions, 'managerUrl' | 'clusterToken'>;

/** One call to the cluster endpoint: a POST if there is a body, otherwise a GET. */
export async function callManager(
  { managerUrl, clusterToken }: ManagerAddress,
  path: string,
  { body, signal }: { body?: object; signal: AbortSignal },
): Promise<{ status: number; text: string }> {
  const response = await request(managerUrl.replace(/\/+$/, '') + path, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${clusterToken}`, 'content-type': 'application/json' },
    body: body ? JSON.stringify(body) : null,
    signal,
  });
  return { status: response.statusCode, text: await response.body.text() };
}
