import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convertForm, decodeForm, exceedsInputLimits, field, validate } from './index.ts';

const seeded = { seed: 20261220, numRuns: 500 };
const decode = (text) => decodeForm(new URLSearchParams(text));

describe('decodeForm', () => {
  test.each([
    ['a.b=1&a.c=2', { a: { b: '1', c: '2' } }],
    ['a=1&a=2', { a: ['1', '2'] }],
    ['a[]=1', { a: ['1'] }],
    ['a[10]=z&a[2]=y&a[1]=x', { a: ['x', 'y', 'z'] }],
    ['a[1].b=x&a[1].c=y&a[2].b=z', { a: [{ b: 'x', c: 'y' }, { b: 'z' }] }],
    ['a[x.y]=1', { a: { 'x.y': '1' } }],
    ['a=', { a: null }],
    ['a[]=', { a: [] }],
    ['a=x,y', { a: 'x,y' }],
  ])('%s', (text, values) => expect(decode(text)).toEqual({ values, problems: [] }));

  test.each([
    ['a[0]=x', 'between 1 and 1000'],
    ['a[4294967295]=x', 'between 1 and 1000'],
    ['a=1&a.b=2', 'both a value and fields'],
    ['a..b=1', 'expected a field name'],
    ['a[1=1', 'expected a field name'],
    ['=1', 'expected a field name'],
    [`${'a.'.repeat(100)}a=1`, 'at most 16 parts'],
  ])('refuses %s', (text, message) => expect(decode(text).problems[0].message).toContain(message));
});

const fields = {
  text: field.string(),
  count: field.integer(),
  ratio: field.number(),
  flag: field.boolean({ aliases: ['switch'] }),
  words: field.array(field.string()),
  headers: field.map(field.array(field.string())),
  free: field.json(),
  nested: field.record({ ports: field.array(field.integer()) }),
  rows: field.array(field.record({ port: field.integer(), on: field.boolean() })),
};

describe('convertForm', () => {
  test.each([
    ['text=1&count=1&switch=false', { text: '1', count: 1, switch: false }],
    ['count=0x10&ratio=%20&flag=yes', { count: '0x10', ratio: ' ', flag: 'yes' }],
    ['words=a,b&headers.x=1', { words: ['a,b'], headers: { x: ['1'] } }],
    ['rows.port=1', { rows: [{ port: 1 }] }],
    ['free={"a":1}', { free: { a: 1 } }],
  ])('%s', (text, values) => expect(convertForm(fields, decode(text).values)).toEqual(values));
});

const word = fc.string({ unit: 'grapheme', minLength: 1 });
const some = (item) => fc.array(item, { minLength: 1, maxLength: 12 });

/** Writes a value as form pairs, with arrays in the given style. */
function encode(key, value, style) {
  if (Array.isArray(value)) {
    return value.flatMap((item, index) => {
      const suffix = style === 'index' || typeof item === 'object' ? `[${index + 1}]` : style;
      return encode(key + suffix, item, style);
    });
  }
  if (value === null || typeof value !== 'object') return [[key, String(value ?? '')]];
  return Object.entries(value).flatMap(([name, item]) => encode(key ? `${key}.${name}` : name, item, style));
}

test('any typed value survives a form, in each array style', () => {
  const values = fc.record({
    text: fc.option(word),
    count: fc.option(fc.maxSafeInteger()),
    ratio: fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
    flag: fc.option(fc.boolean()),
    words: fc.option(some(word)),
    headers: fc.dictionary(fc.stringMatching(/^[a-z-]+$/), some(word), { minKeys: 1 }),
    nested: fc.record({ ports: some(fc.integer()) }),
    rows: some(fc.record({ port: fc.integer(), on: fc.boolean() })),
  });
  fc.assert(
    fc.property(values, fc.constantFrom('', '[]', 'index'), (value, style) => {
      const decoded = decode(new URLSearchParams(encode('', value, style)).toString());
      expect(decoded.problems).toEqual([]);
      expect(convertForm(fields, decoded.values)).toEqual(value);
    }),
    seeded,
  );
});

test('no form throws, reaches a prototype or grows beyond its own size', () => {
  const piece = fc.oneof(
    fc.constantFrom('__proto__', 'constructor', 'prototype', 'length', 'toString', ...Object.keys(fields)),
    fc.constantFrom('[]', '[__proto__]', '[1]', '[1000]', '[-1]', '[4294967294]', `[${'9'.repeat(400)}]`),
    fc.string({ maxLength: 3 }),
  );
  const key = some(piece).map((pieces) => pieces.slice(0, 5).join('.').replaceAll('.[', '['));
  const value = fc.oneof(fc.string(), fc.constant('{"__proto__":{"polluted":true}}'));
  const prototypes = [Object.prototype, Array.prototype, Function.prototype, Object];
  const snapshot = () => prototypes.map((prototype) => Object.getOwnPropertyNames(prototype));
  const before = snapshot();
  const expectPlain = (found, pairs) => {
    if (found === null || typeof found !== 'object') return;
    expect(Object.getPrototypeOf(found)).toBe(Array.isArray(found) ? Array.prototype : Object.prototype);
    if (Array.isArray(found)) expect(found.length).toBeLessThanOrEqual(pairs.length);
    for (const item of Object.values(found)) expectPlain(item, pairs);
  };
  fc.assert(
    fc.property(some(fc.tuple(key, value)), (pairs) => {
      const converted = convertForm(fields, decodeForm(pairs).values);
      expectPlain(converted, pairs);
      expectPlain(validate(fields, converted).values, pairs);
      expect(snapshot()).toEqual(before);
    }),
    seeded,
  );
});

test('input limits bound depth and width', () => {
  const nest = (depth) => JSON.parse(`${'['.repeat(depth)}${']'.repeat(depth)}`);
  expect([nest(32), Array(10_000).fill(1)].map(exceedsInputLimits)).toEqual([false, false]);
  expect([nest(100_000), Array(10_001).fill(1)].map(exceedsInputLimits)).toEqual([true, true]);
});
