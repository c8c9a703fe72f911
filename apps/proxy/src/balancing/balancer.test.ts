import { upstreams } from '@gatehouse/engine/entities';
import { effectiveValues } from '@gatehouse/engine/schema';
import { expect, test } from 'vitest';
import { Balancer } from './balancer.ts';
import { slotOf } from './hashing.ts';
import { TargetStates } from './target-states.ts';

const upstream = effectiveValues(upstreams.fields, { hash_on: 'path' });
const targets = [100, 100, 200].map((weight, index) => ({
  id: `t${index}`,
  target: `10.0.0.${index}:80`,
  weight,
}));
const slotFor = (path, slots = upstream.slots) => slotOf({ request: { path } }, { ...upstream, slots });
const paths = Array.from({ length: 8000 }, (_, index) => `/${index}`);
const owners = (balancer) => paths.map((path) => balancer.choose(slotFor(path), []).id);

test('hashing follows the weights', () => {
  const all = owners(new Balancer({ upstream, targets }, new TargetStates()));
  for (const { id, weight } of targets) {
    expect(all.filter((owner) => owner === id).length / all.length).toBeCloseTo(weight / 400, 1);
  }
});

test('a target that fails or is removed gives up only its own keys, whatever the order of the others', () => {
  const states = new TargetStates();
  const balancer = new Balancer({ upstream, targets }, states);
  const before = owners(balancer);
  states.adopt({ unhealthy: ['t0'], doubted: [] });
  const after = owners(balancer);
  expect(after.filter((owner, index) => owner !== before[index])).toHaveLength(
    before.filter((owner) => owner === 't0').length,
  );
  expect(owners(new Balancer({ upstream, targets: [targets[2], targets[1]] }, new TargetStates()))).toEqual(
    after,
  );
});

test('keys fall into as many slots as there are', () => {
  expect(new Set(paths.map((path) => slotFor(path, 10))).size).toBe(10);
});
