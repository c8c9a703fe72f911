import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { MAX_SHARED_CHARACTERS } from '../limits.ts';
import { MemoryState } from './memory-state.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('one caller gets a lock, until it is deleted or expires', async () => {
  const state = new MemoryState();
  expect(await Promise.all(['a', 'b'].map((owner) => state.setIfAbsent('lock', owner, 100)))).toEqual([
    true,
    false,
  ]);
  expect(await state.get('lock')).toBe('a');
  vi.advanceTimersByTime(100);
  expect(await state.setIfAbsent('lock', 'c', 100)).toBe(true);
  await state.delete('lock');
  expect(await state.get('lock')).toBeUndefined();
});

test('when full, it refuses new values and keeps the live ones', async () => {
  const state = new MemoryState();
  await state.set('revoked', 'yes', 60_000);
  await state.set('large', 'x'.repeat(MAX_SHARED_CHARACTERS - 20), 2000);
  await expect(state.set('another', 'value', 1000)).rejects.toThrow('full');
  vi.advanceTimersByTime(2000);
  await state.set('another', 'value', 1000);
  expect([await state.get('revoked'), await state.get('another')]).toEqual(['yes', 'value']);
});
