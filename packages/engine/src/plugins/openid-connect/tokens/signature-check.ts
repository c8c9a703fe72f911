import {
  constants,
  createHmac,
  createPublicKey,
  createSecretKey,
  type JsonWebKey,
  timingSafeEqual,
  type VerifyKeyObjectInput,
  verify,
} from 'node:crypto';
import { compactVerify, type JWK } from 'jose';
import type { Jwt } from './jwt.ts';

/** A provider uses one or two for each key. */
const MOST_HEADERS_PER_KEY = 16;

const SCHEMES: Record<string, Omit<VerifyKeyObjectInput, 'key'>> = {
  PS: { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST },
  ES: { dsaEncoding: 'ieee-p1363' },
};

type Check = (signed: Buffer, signature: Buffer) => boolean;

/** By key, and by the exact text of a header that jose has accepted with that key. */
const accepted = new WeakMap<JWK, Map<string, Check>>();

function directCheck(jwk: JWK, alg: string): Check | undefined {
  const [family, hash] = [alg.slice(0, 2), `sha${alg.slice(2)}`];
  if (family === 'HS') {
    const secret = createSecretKey(jwk.k ?? '', 'base64url');
    return (signed, signature) =>
      timingSafeEqual(createHmac(hash, secret).update(signed).digest(), signature);
  }
  const scheme = SCHEMES[family];
  if (!scheme && family !== 'RS') return undefined;
  const bare = createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' });
  // Node takes a bare RSA key for PKCS #1 v1.5, and is slow to make sense of anything else.
  const key = scheme ? { ...scheme, key: bare } : bare;
  return (signed, signature) => verify(hash, signed, key, signature);
}

function remember(jwk: JWK, encodedHeader: string, alg = ''): void {
  const checks = accepted.get(jwk) ?? new Map<string, Check>();
  const check = checks.size < MOST_HEADERS_PER_KEY && directCheck(jwk, alg);
  if (check) accepted.set(jwk, checks.set(encodedHeader, check));
}

/** jose also refuses a key of the wrong type, size, `alg` or `use`, and `crit` headers that it does not know. */
async function joseAccepts(jwt: Jwt, key: JWK): Promise<boolean> {
  const verified = await compactVerify(jwt.text, key).catch(() => undefined);
  // With an unencoded payload, what was signed is not what we decoded.
  if (!verified || verified.protectedHeader.b64 === false) return false;
  if (jwt.parts) remember(key, jwt.parts.header, verified.protectedHeader.alg);
  return true;
}

/**
 * All that jose checks besides the signature depends on the key and the header alone. So once it has accepted a
 * pair, Node checks further signatures directly, at less than half the cost of going through WebCrypto.
 */
export function isSignedBy(jwt: Jwt, key: JWK): boolean | Promise<boolean> {
  const { text, parts } = jwt;
  const check = parts && accepted.get(key)?.get(parts.header);
  if (!check) return joseAccepts(jwt, key);
  const signed = Buffer.from(text.slice(0, -parts.signature.length - 1), 'latin1');
  try {
    return check(signed, Buffer.from(parts.signature, 'base64url'));
  } catch {
    // A signature of the wrong length.
    return false;
  }
}
