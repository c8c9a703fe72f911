import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

export function randomToken(bytes = 32): string {
  return randomBytes(bytes).toString('base64url');
}

export function sha256(value: string): string {
  return createHash('sha256').update(value).digest('base64url');
}

/** A digest of JSON values, for keys that must change whenever one of them does. */
export function fingerprint(...values: unknown[]): string {
  return sha256(JSON.stringify(values));
}

/** Takes the same time wherever the two differ. */
export function secretsEqual(left: string, right: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(left)), Buffer.from(sha256(right)));
}
