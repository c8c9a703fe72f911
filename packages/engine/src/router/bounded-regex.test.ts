import { expect, test } from 'vitest';
import { cheapLength, RegexTimeout, testBounded } from './bounded-regex.ts';

test.each([
  [/\/(?!admin)\w+/y, 3162],
  [/\/users\/[0-9a-f]{32}\/[^/]+\/.*/iy, 215],
  [/^v\d{1,4}$/i, 1581],
  [/\/[(+*]\)+/iy, 3162],
  [/\/(a+)+$/iy, -1],
  [/\/(a|a){1,99}$/iy, -1],
])('%s goes unwatched up to %i characters', (regex, length) => {
  expect(cheapLength(regex)).toBe(length);
});

test('a watched match gives the same answer and end as a plain one', () => {
  const regex = /(\/\w+)+/iy;
  expect([testBounded(regex, ['/a/B-c']), regex.lastIndex]).toEqual([true, 4]);
  expect(testBounded(regex, ['-', 'a'])).toBe(false);
});

test('many texts share one budget, though each would fit it alone', () => {
  const texts = Array.from({ length: 20_000 }, () => `${'a'.repeat(18)}b`);
  expect(() => testBounded(/^(a+)+$/i, texts)).toThrow(RegexTimeout);
});
