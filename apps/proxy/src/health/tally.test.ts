import { expect, test } from 'vitest';
import { TargetStates } from '../balancing/target-states.ts';
import { classifyStatus, Tally } from './tally.ts';

const rules = {
  type: 'http',
  healthy: { successes: 2, http_statuses: [200] },
  unhealthy: { http_failures: 2, tcp_failures: 2, timeouts: 0, http_statuses: [500] },
};
const NAMES = { s: 'successes', h: 'http_failures', c: 'tcp_failures', t: 'timeouts' };

test.each([
  ['h', true],
  ['hh', false],
  ['hsh', true],
  ['hc', true],
  ['hch', false],
  ['tttt', true],
  ['hhs', false],
  ['hhsts', false],
  ['hhss', true],
])('after %s a target is healthy: %s', (history, healthy) => {
  const tally = new Tally();
  for (const letter of history) tally.add(NAMES[letter], rules);
  expect(tally.healthy).toBe(healthy);
});

test('a status counts by the lists, which TCP checks pass over', () => {
  expect([200, 500, 404].map((status) => classifyStatus(status, rules))).toEqual([
    'successes',
    'http_failures',
    undefined,
  ]);
  expect(classifyStatus(500, { ...rules, type: 'tcp' })).toBe('successes');
});

test('a worker reports successes only while a target is in doubt', () => {
  const reported = [];
  const states = new TargetStates((_, observation) => reported.push(observation));
  for (const observation of ['successes', 'timeouts', 'successes']) states.observe('a', observation);
  states.adopt({ unhealthy: [], doubted: [] });
  states.observe('a', 'successes');
  expect(reported).toEqual(['timeouts', 'successes']);
});
