import fc from 'fast-check';
import { CompactSign, compactVerify, exportJWK, generateKeyPair, generateSecret } from 'jose';
import { expect, test } from 'vitest';
import { KEY_ALGORITHMS, SECRET_ALGORITHMS } from '../schema/common.ts';
import { decodeJwt } from './jwt.ts';
import { isSignedBy } from './signature-check.ts';

async function signer(alg) {
  const secret = SECRET_ALGORITHMS.includes(alg) && (await generateSecret(alg, { extractable: true }));
  const { publicKey = secret, privateKey = secret } = secret ? {} : await generateKeyPair(alg);
  const sign = (sub, header = {}) =>
    new CompactSign(Buffer.from(JSON.stringify({ sub })))
      .setProtectedHeader({ alg, ...header })
      .sign(privateKey, { crit: { unknown: true } });
  const jwk = await exportJWK(publicKey);
  const accepts = async (text, key = jwk) => {
    const jwt = decodeJwt(text);
    return jwt !== undefined && (await isSignedBy(jwt, key));
  };
  return { jwk, sign, accepts };
}

test.each([...KEY_ALGORITHMS, ...SECRET_ALGORITHMS])(
  'after its first %s token, a key accepts no more than jose does',
  async (alg) => {
    const { jwk, sign, accepts } = await signer(alg);
    expect(await accepts(await sign('first'))).toBe(true);
    const token = await sign('second');
    expect(await accepts(token)).toBe(true);
    const inserted = fc.constantFrom('', 'A', 'AAAA', '_', '.', '=', ' ', '+', 'é');
    await fc.assert(
      fc.asyncProperty(fc.nat(token.length), fc.nat(4), inserted, async (at, cut, text) => {
        const changed = token.slice(0, at) + text + token.slice(at + cut);
        expect(await accepts(changed)).toBe(await compactVerify(changed, jwk).then(Boolean, () => false));
      }),
      { seed: 7515, numRuns: 60, examples: [[token.length, 0, 'A']] },
    );
  },
);

test('what jose accepted holds for that header and that key alone', async () => {
  const [{ jwk, sign, accepts }, other] = [await signer('ES256'), await signer('ES256')];
  expect(await accepts(await sign('first'))).toBe(true);
  expect(await accepts(await sign('second', { crit: ['unknown'], unknown: 1 }))).toBe(false);
  expect(await accepts(await other.sign('second'))).toBe(false);
  expect(await accepts(await sign('second'), { ...jwk, alg: 'ES384' })).toBe(false);
});
