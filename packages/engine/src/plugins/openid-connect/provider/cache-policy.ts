import type { Config } from '../schema/index.ts';

const REFUSAL_SECONDS = 5;
const RESURRECTION_SECONDS = 30;

/** How long to keep an answer, given the lifetime that it names for itself, if any. */
export function lifetimeMs(config: Config, namedMs?: number): number {
  const wanted = Math.max(namedMs ?? config.cache_ttl * 1000, (config.cache_ttl_min ?? 0) * 1000);
  return Math.min(wanted, (config.cache_ttl_max ?? Infinity) * 1000);
}

export function refusalLifetimeMs(config: Config): number {
  return Math.min(config.cache_ttl_neg ?? REFUSAL_SECONDS, config.cache_ttl_max ?? Infinity) * 1000;
}

export function resurrectionMs(config: Config): number {
  return (config.cache_ttl_resurrect ?? RESURRECTION_SECONDS) * 1000;
}
