import fc from 'fast-check';
import { expect, test } from 'vitest';
import { normalizePath } from './normalize-path.ts';

test.each([
  ['/', '/'],
  ['/a/b/', '/a/b/'],
  ['//a///b', '/a/b'],
  ['/a/./b/../c', '/a/c'],
  ['/a/b/..', '/a/'],
  ['/../../a', '/a'],
  ['/a/%2e%2E/b', '/b'],
  ['/%61%7E', '/a~'],
  ['/a%2fb%3a', '/a%2Fb%3A'],
  ['/%252e%252e/', '/%252e%252e/'],
  ['/caf\xc3\xa9', '/caf%C3%A9'],
  ['/a\\b"c', '/a%5Cb%22c'],
  ['/.well-known/a..b/...', '/.well-known/a..b/...'],
  ['/a;v=1/@b:c', '/a;v=1/@b:c'],
])('%s is spelt %s', (raw, expected) => {
  expect(normalizePath(raw)).toBe(expected);
});

test.each([
  '',
  '*',
  'a',
  '/%',
  '/%4',
  '/%zz',
  '/%%32%65',
  '/a%00',
  '/a#b',
  '/a/..%2fb',
  '/a%2f..',
  '/a\\..\\b',
  '/a/..;/b',
  '/a/%2e%2e%5cb',
])('%j is refused', (raw) => {
  expect(normalizePath(raw)).toBeNull();
});

const pieces = [
  '/',
  '/',
  '.',
  '..',
  'a',
  'B',
  '%2e',
  '%2E',
  '%2f',
  '%41',
  '%25',
  '%',
  '2',
  'e',
  '\\',
  ';',
  ' ',
  '\xe9',
  '%c3',
  '[',
  '|',
];
const paths = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => `/${parts.join('')}`);
const seeded = { seed: 20_261, numRuns: 5000 };

test('neither a second pass nor a URL parser changes a normalised path', () => {
  fc.assert(
    fc.property(paths, (raw) => {
      const path = normalizePath(raw);
      fc.pre(path !== null);
      expect(normalizePath(path)).toBe(path);
      expect(new URL(path, 'http://service.test').pathname).toBe(path);
      expect(path).not.toContain('//');
    }),
    seeded,
  );
});

test('a service that decodes the path once finds no parent segment', () => {
  fc.assert(
    fc.property(paths, (raw) => {
      const segments = unescape(normalizePath(raw) ?? '/').split(/[/\\]/);
      expect(segments.map((segment) => segment.split(';')[0])).not.toContain('..');
    }),
    seeded,
  );
});

test('escaping unreserved characters never changes the result', () => {
  const characters = fc.array(fc.tuple(fc.constantFrom(...'/.aZ~-_'), fc.boolean()), { maxLength: 15 });
  fc.assert(
    fc.property(characters, (pairs) => {
      const plain = pairs.map(([character]) => character).join('');
      const disguised = pairs.map(([c, hide]) =>
        hide && c !== '/' ? `%${c.charCodeAt(0).toString(16)}` : c,
      );
      expect(normalizePath(`/${disguised.join('')}`)).toBe(
        new URL(`http://h${`/${plain}`.replace(/\/+/g, '/')}`).pathname,
      );
    }),
    seeded,
  );
});
