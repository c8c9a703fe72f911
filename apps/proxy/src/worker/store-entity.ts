import { ENTITIES_PATH, type TransientWrite } from '@gatehouse/engine/cluster';
import { request } from 'undici';
import type { WorkerSettings } from '../messages.ts';

const TIMEOUT_MS = 10_000;

/** Has the manager store what a plugin issued. It answers once the proxies serve it. */
export async function storeEntity(
  { managerUrl, clusterToken }: WorkerSettings,
  write: TransientWrite,
): Promise<boolean> {
  const { statusCode, body } = await request(managerUrl.replace(/\/+$/, '') + ENTITIES_PATH, {
    method: 'POST',
    headers: { authorization: `Bearer ${clusterToken}`, 'content-type': 'application/json' },
    body: JSON.stringify(write),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const text = await body.text();
  if (statusCode === 201 || statusCode === 410) return statusCode === 201;
  throw new Error(`The manager answered ${statusCode}: ${text}`);
}
