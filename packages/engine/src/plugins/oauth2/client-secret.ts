import { pbkdf2, pbkdf2Sync } from 'node:crypto';
import { promisify } from 'node:util';
import { secretsEqual, sha256 } from '../../crypto/index.ts';

const ITERATIONS = 10_000;
const HASH_BYTES = 32;
/** Anyone can ask for one, and they share Node's threads with signature checks and name lookups. */
const MOST_CHECKS_AT_ONCE = 128;
const HASHED = /^\$pbkdf2-sha512\$i=([1-9]\d{0,5}),l=32\$([A-Za-z0-9+/]+)\$([A-Za-z0-9+/]+)$/;

const unpadded = (bytes: Buffer) => bytes.toString('base64').replaceAll('=', '');

/** A hash passes through. The salt comes from the client id, so that storing the same secret again changes nothing. */
export function hashSecret(clientId: string, secret: string): string {
  if (HASHED.test(secret)) return secret;
  const salt = Buffer.from(sha256(clientId), 'base64url').subarray(0, 16);
  const hash = pbkdf2Sync(secret, salt, ITERATIONS, HASH_BYTES, 'sha512');
  return `$pbkdf2-sha512$i=${ITERATIONS},l=${HASH_BYTES}$${unpadded(salt)}$${unpadded(hash)}`;
}

let checksUnderWay = 0;

export async function checkSecret(stored: string, given: string): Promise<'right' | 'wrong' | 'busy'> {
  const [, iterations, salt = '', hash] = HASHED.exec(stored) ?? [];
  if (hash === undefined) return secretsEqual(stored, given) ? 'right' : 'wrong';
  if (checksUnderWay >= MOST_CHECKS_AT_ONCE) return 'busy';
  checksUnderWay += 1;
  try {
    const derived = await promisify(pbkdf2)(
      given,
      Buffer.from(salt, 'base64'),
      Number(iterations),
      HASH_BYTES,
      'sha512',
    );
    return secretsEqual(unpadded(derived), hash) ? 'right' : 'wrong';
  } finally {
    checksUnderWay -= 1;
  }
}
