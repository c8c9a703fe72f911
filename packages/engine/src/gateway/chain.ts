import { messageReply } from '../http/index.ts';
import type { AccessResult, Exchange, PluginHandler } from '../pipeline/index.ts';
import type { PluginInstance } from './plugin-instance.ts';

/** One plugin's turn. */
export interface ChainStep {
  readonly name: string;
  /** The instance that applies, given the scheme and the consumer known by now. */
  select(exchange: Exchange): PluginHandler | undefined;
  /** Whose handler that is. A step that stands in for a broken route has none. */
  instanceFor?(exchange: Exchange): PluginInstance | undefined;
}

export type Chain = readonly ChainStep[];

export const UNEXPECTED_ERROR = messageReply(500, 'An unexpected error occurred');

function crashed({ name }: ChainStep, exchange: Exchange, error: unknown): AccessResult {
  // Only the message and the place: an error's other members may hold tokens.
  const place = error instanceof Error ? /^\s+(at .*)$/m.exec(error.stack ?? '')?.[1] : undefined;
  const message = error instanceof Error ? `${error.name}: ${error.message}` : 'It threw a value.';
  const detail = place ? `${message} ${place}` : message;
  exchange.decision = { plugin: name, outcome: 'error', reason: 'plugin_crashed', detail };
  return UNEXPECTED_ERROR;
}

/** Runs the plugins until one replies. It never throws, and makes a promise only once a handler does. */
export function runChain(chain: Chain, exchange: Exchange, from = 0): AccessResult | Promise<AccessResult> {
  for (let index = from; index < chain.length; index++) {
    const step = chain[index] as ChainStep;
    try {
      const result = step.select(exchange)?.access(exchange);
      if (result instanceof Promise) return continueAfter(result, chain, exchange, index);
      if (result !== undefined) return result;
    } catch (error) {
      return crashed(step, exchange, error);
    }
  }
  return undefined;
}

function continueAfter(pending: Promise<AccessResult>, chain: Chain, exchange: Exchange, index: number) {
  return pending.then(
    (reply) => reply ?? runChain(chain, exchange, index + 1),
    (error) => crashed(chain[index] as ChainStep, exchange, error),
  );
}
