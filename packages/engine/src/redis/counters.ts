import type { Counter } from '../pipeline/index.ts';
import type { RedisClient } from './connection.ts';

const CONSUME = `
local counts, room = {}, true
for index, key in ipairs(KEYS) do
  counts[index] = tonumber(redis.call('GET', key) or 0)
  room = room and counts[index] < tonumber(ARGV[index * 2 - 1])
end
if room then
  for index, key in ipairs(KEYS) do
    if redis.call('INCR', key) == 1 then redis.call('PEXPIRE', key, ARGV[index * 2]) end
  end
end
return counts`;

/** `SharedState.consume` in Redis, where a script runs with nothing in between. */
export function consumeInRedis(
  client: RedisClient,
  prefix: string,
  counters: readonly Counter[],
): Promise<number[]> {
  const keys = counters.map(({ key }) => prefix + key);
  const terms = counters.flatMap(({ limit, ttlMs }) => [limit, ttlMs]);
  return client.eval(CONSUME, keys.length, ...keys, ...terms) as Promise<number[]>;
}
