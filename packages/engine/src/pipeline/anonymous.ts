import { consumers } from '../entities/index.ts';
import { messageReply } from '../http/index.ts';
import type { EntityLookup } from './context.ts';
import type { Decision } from './decision.ts';
import type { Exchange } from './exchange.ts';
import type { AccessResult } from './plugin.ts';

/** Lets a refused caller go on as the consumer that a plugin's `anonymous` names, by id or username. */
export function admitAnonymous(
  exchange: Exchange,
  entities: EntityLookup,
  name: string,
  refused: Decision,
): AccessResult {
  const [consumer] = [
    ...entities.findAll(consumers, 'id', name),
    ...entities.findAll(consumers, 'username', name),
  ];
  if (!consumer) {
    const detail = 'The anonymous consumer does not exist.';
    exchange.decision = {
      plugin: refused.plugin,
      outcome: 'error',
      reason: 'anonymous_unknown',
      parameter: 'anonymous',
      detail,
      received: name,
    };
    return messageReply(500, 'An unexpected error occurred');
  }
  exchange.authenticate(consumer, null);
  const detail = [refused.reason, refused.detail].filter(Boolean).join(': ');
  exchange.decision = { ...refused, outcome: 'allowed', reason: 'anonymous', detail };
  return undefined;
}
