import type { Realm, Stage } from '../../support/index.ts';
import type { Scene } from './scene.ts';

/** Leaves the parameter out, so that its default applies. */
export const UNSET = undefined;

// biome-ignore lint/suspicious/noExplicitAny: each case prepares things of its own shape
type Prepared = Record<string, any>;

/**
 * Each row gets a new provider and a new plugin, which differ only in the row's value. Only the runner
 * sees that value, so an observation can differ between rows only through what the gateway does with it.
 *
 * Settings and expectations may hold `<realm>` (the provider's URL) and `<id>` (a word unique to the row).
 * Expectations may also hold `<site>`, `<kid>`, `<access_token>`, `<id_token>` and `<refresh_token>`.
 */
export interface Case {
  parameter: string;
  /** Tells several cases of one parameter apart. */
  aspect?: string;
  /** Runs before the route is made. What it returns is handed to the functions below. */
  prepare?(given: { realm: Realm; stage: Stage; id: string }): unknown;
  base?: object | ((prepared: Prepared) => object);
  observe(scene: Scene & Prepared): unknown;
  /** A value, or a function that gives one from what was prepared, and the exact observation. */
  rows: [value: unknown, expected: unknown][];
}

/** For a server that all rows share: it starts with the first that asks. */
export function shared<T>(start: (stage: Stage) => Promise<T>): (stage: Stage) => Promise<T> {
  let started: Promise<T> | undefined;
  return (stage) => {
    started ??= start(stage);
    return started;
  };
}
