import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCookies } from '../../../http/index.ts';
import { effectiveValues } from '../../../schema/index.ts';
import { oidcFields } from '../schema/index.ts';
import { SessionCodec } from './codec.ts';
import { SessionCookie } from './session-cookie.ts';

const RUNS = { seed: 20_261_220, numRuns: 300 };

const cookieFor = (settings = {}) => new SessionCookie(effectiveValues(oidcFields, settings));
const values = fc
  .tuple(fc.stringMatching(/^[\w-]{1,40}$/), fc.integer({ min: 1, max: 200 }))
  .map(([text, times]) => text.repeat(times));

function applyTo(jar, setCookies) {
  for (const [name, line] of setCookies) {
    if (line.includes('Max-Age=0')) jar.delete(name);
    else jar.set(name, line.slice(name.length + 1).split(';')[0]);
  }
}

describe('session cookie chunks', () => {
  it('gives back the last value written, within the size limits, leaving no stale chunk', () => {
    fc.assert(
      fc.property(
        fc.array(values, { minLength: 1, maxLength: 4 }),
        fc.integer({ min: 100, max: 9000 }),
        (written, max) => {
          const cookie = cookieFor({ session_cookie_maxsize: max, session_cookie_domain: 'example.test' });
          const jar = new Map([['session_theme', 'dark']]);
          for (const value of written) {
            const lines = cookie.write(value, jar, 'https');
            applyTo(jar, lines);
            for (const line of lines.values()) {
              expect(line.length).toBeLessThanOrEqual(4096);
              expect(line.indexOf(';')).toBeLessThanOrEqual(max);
            }
            expect(cookie.read(jar)).toBe(value);
            expect(jar.size).toBe(Number.parseInt(jar.get('session'), 10) + 1);
          }
        },
      ),
      RUNS,
    );
  });

  it('refuses a session that the request header could not bring back', () => {
    expect(() => cookieFor().write('x'.repeat(50_000), new Map(), 'http')).toThrow(/does not fit in cookies/);
  });
});

describe('session sealing', () => {
  const sessions = fc.record({ id: fc.string({ unit: 'grapheme' }), tokens: fc.record({ access: values }) });
  const compressors = fc.constantFrom('none', 'zlib');

  it('opens under either compressor setting, and under no other secret', () => {
    fc.assert(
      fc.property(sessions, compressors, compressors, (session, writing, reading) => {
        const sealed = new SessionCodec('secret', writing).sealSession(session);
        expect(new SessionCodec('secret', reading).open(sealed)).toEqual({ session });
        expect(new SessionCodec('secret2', reading).open(sealed)).toBeUndefined();
      }),
      RUNS,
    );
  });

  it('does not open once any character is changed, added or cut', () => {
    const codec = new SessionCodec('secret', 'none');
    fc.assert(
      fc.property(sessions, fc.nat(), fc.nat(2), fc.string({ maxLength: 2 }), (session, at, cut, added) => {
        const sealed = codec.sealSession(session);
        const index = at % (sealed.length + 1);
        const changed = sealed.slice(0, index) + added + sealed.slice(index + cut);
        fc.pre(changed !== sealed);
        expect(codec.open(changed)).toBeUndefined();
      }),
      RUNS,
    );
  });

  it('finds no session in any Cookie header', () => {
    const [cookie, codec] = [cookieFor(), new SessionCodec('secret', 'zlib')];
    const piece = fc.oneof(
      fc.constantFrom('session=', 'session_2=', '; ', '1.', '99.', '=', 'AQ'),
      fc.string({ unit: 'binary' }),
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        expect(codec.open(cookie.read(parseCookies(pieces.join(''))) ?? '')).toBeUndefined();
      }),
      RUNS,
    );
  });
});
