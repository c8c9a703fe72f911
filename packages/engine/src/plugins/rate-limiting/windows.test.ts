import { expect, test } from 'vitest';
import { windowEnd } from './windows.ts';

test.each([
  ['second', '2028-02-28T10:20:30.400Z', '2028-02-28T10:20:31Z'],
  ['minute', '2028-02-28T10:20:00.000Z', '2028-02-28T10:21:00Z'],
  ['hour', '2028-02-28T10:59:59.999Z', '2028-02-28T11:00:00Z'],
  ['day', '2028-02-28T10:20:30Z', '2028-02-29T00:00:00Z'],
  ['month', '2028-02-29T10:20:30Z', '2028-03-01T00:00:00Z'],
  ['month', '2028-12-31T23:59:59Z', '2029-01-01T00:00:00Z'],
  ['year', '2028-01-01T00:00:00Z', '2029-01-01T00:00:00Z'],
])('the %s of %s ends at %s', (period, now, end) => {
  expect(windowEnd(period, Date.parse(now))).toBe(Date.parse(end));
});
