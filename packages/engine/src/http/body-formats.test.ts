import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bodyFormatOf } from './body-formats.ts';

const RUNS = { seed: 20_261_220, numRuns: 300 };
const bytesOf = (text) => Buffer.from(text).toString('latin1');
const part = ([name, value]) =>
  `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

const ENCODINGS = {
  'application/x-www-form-urlencoded': (pairs) => new URLSearchParams(pairs).toString(),
  'application/json; charset=utf-8': (pairs) => bytesOf(JSON.stringify(Object.fromEntries(pairs))),
  'multipart/form-data; boundary=edge': (pairs) => bytesOf(`${pairs.map(part).join('')}--edge--\r\n`),
};

describe.each(Object.entries(ENCODINGS))('%s', (contentType, encode) => {
  const format = bodyFormatOf(contentType);
  const text = fc.string({ unit: 'grapheme' });
  const others = fc.uniqueArray(fc.tuple(fc.stringMatching(/^x[a-zé_]{0,8}$/), text), {
    selector: ([name]) => name,
  });

  it('finds a parameter anywhere, and cuts out exactly that one', () => {
    fc.assert(
      fc.property(others, fc.nat(), text, (pairs, at, secret) => {
        const body = encode(pairs.toSpliced(at % (pairs.length + 1), 0, ['token', secret]));
        expect(format.read(body, 'token')).toBe(secret);
        expect(format.remove(body, 'token')).toBe(encode(pairs));
      }),
      RUNS,
    );
  });

  it('finds nothing in, and changes nothing of, arbitrary bytes', () => {
    const piece = fc.oneof(
      fc.constantFrom('{', '}', '"', ':', ',', '&', '=', '%', '--edge', '\r\n', '['),
      fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('latin1')),
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const body = pieces.join('');
        expect(format.read(body, 'token')).toBeUndefined();
        expect(format.remove(body, 'token')).toBe(body);
      }),
      RUNS,
    );
  });
});

it('keeps numbers that JavaScript cannot hold, and nested members of the same name', () => {
  const body = '{"id": 12345678901234567890, "token": "t", "in": {"token": 1.50}}';
  expect(bodyFormatOf('application/json').remove(body, 'token')).toBe(
    '{"id": 12345678901234567890,"in": {"token": 1.50}}',
  );
});

it('does not take an uploaded file for a parameter', () => {
  const body = '--edge\r\nContent-Disposition: form-data; name="token"; filename="a"\r\n\r\nx\r\n--edge--';
  expect(bodyFormatOf('multipart/form-data; boundary="edge"').read(body, 'token')).toBeUndefined();
});

it('cuts out a member whose name is spelt with escapes', () => {
  expect(bodyFormatOf('application/json').remove('{"t\\u00e9":"v","a":1}', 'té')).toBe('{"a":1}');
});
