import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { MAX_COUNTERS } from '../limits.ts';
import { MemoryCounters } from './memory-counters.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('all counters go up together, or none does', () => {
  const counters = new MemoryCounters();
  const both = [
    { key: 'long', limit: 5, ttlMs: 1000 },
    { key: 'short', limit: 1, ttlMs: 100 },
  ];
  expect([counters.consume(both), counters.consume(both), counters.consume(both)]).toEqual([
    [0, 0],
    [1, 1],
    [1, 1],
  ]);
  vi.advanceTimersByTime(100);
  expect(counters.consume(both)).toEqual([1, 0]);
});

test('when full, it goes on counting known callers and refuses new ones', () => {
  const counters = new MemoryCounters();
  const consume = (key) => counters.consume([{ key: String(key), limit: 5, ttlMs: 2000 }]);
  for (let index = 0; index < MAX_COUNTERS; index++) consume(index);
  expect(() => consume('new')).toThrow('rate counters');
  expect(consume(0)).toEqual([1]);
  vi.advanceTimersByTime(2000);
  expect(consume('new')).toEqual([0]);
});
