import { randomUUID } from 'node:crypto';
import { quickHash } from '@gatehouse/engine/crypto';
import type { Target, Upstream } from '@gatehouse/engine/entities';
import { type Exchange, Parameters } from '@gatehouse/engine/pipeline';

/** Weighted rendezvous hashing: the highest claim wins, so a target that comes or goes moves only its own slots. */
export function claimOn(slot: number, { target, weight }: Target): number {
  return -weight / Math.log((quickHash(target, slot) + 0.5) / 2 ** 32);
}

function cookieOf(exchange: Exchange, { hash_on_cookie: name, hash_on_cookie_path: path }: Upstream): string {
  const sent = new Parameters(exchange).cookie(name ?? '');
  if (sent) return sent;
  const value = randomUUID();
  const secure = exchange.request.scheme === 'https' ? '; Secure' : '';
  exchange.addResponseHeader('Set-Cookie', `${name}=${value}; Path=${path}; HttpOnly; SameSite=Lax${secure}`);
  return value;
}

function read(
  exchange: Exchange,
  upstream: Upstream,
  which: 'hash_on' | 'hash_fallback',
): string | null | undefined {
  switch (upstream[which]) {
    case 'none':
      return null;
    case 'consumer':
      return exchange.consumer?.id ?? exchange.credentialId;
    case 'ip':
      return exchange.request.clientIp;
    case 'path':
      return exchange.request.path;
    case 'header':
      return new Parameters(exchange).header(upstream[`${which}_header`] ?? '');
    case 'query_arg':
      return new Parameters(exchange).query(upstream[`${which}_query_arg`] ?? '');
    case 'cookie':
      return cookieOf(exchange, upstream);
  }
}

/** Null for a request that has nothing to hash. */
export function slotOf(exchange: Exchange, upstream: Upstream): number | null {
  const input = read(exchange, upstream, 'hash_on') || read(exchange, upstream, 'hash_fallback');
  return input ? quickHash(input) % upstream.slots : null;
}
