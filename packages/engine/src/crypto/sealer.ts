import {
  createCipheriv,
  createDecipheriv,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from 'node:crypto';

const FORMAT = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const HEADER_BYTES = 1 + NONCE_BYTES;

/**
 * Authenticated encryption under a key derived from a secret and a purpose, so that a value sealed for one
 * purpose opens for no other. Stored data depends on the layout: format byte, nonce, AES-256-GCM text, tag.
 */
export class Sealer {
  readonly #key: KeyObject;

  constructor(secret: string | Buffer, purpose: string) {
    this.#key = createSecretKey(Buffer.from(hkdfSync('sha256', secret, purpose, 'gatehouse sealer', 32)));
  }

  seal(plain: string | Buffer): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#key, nonce);
    const parts = [Buffer.of(FORMAT), nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()];
    return Buffer.concat(parts).toString('base64url');
  }

  /** Undefined for anything but the exact text that `seal` gave under the same secret and purpose. */
  open(sealed: string): Buffer | undefined {
    const bytes = Buffer.from(sealed, 'base64url');
    if (bytes.length < HEADER_BYTES + TAG_BYTES || bytes[0] !== FORMAT) return undefined;
    // Node's decoder forgives stray characters, which would give one value many spellings.
    if (bytes.toString('base64url') !== sealed) return undefined;
    const decipher = createDecipheriv('aes-256-gcm', this.#key, bytes.subarray(1, HEADER_BYTES));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      return Buffer.concat([decipher.update(bytes.subarray(HEADER_BYTES, -TAG_BYTES)), decipher.final()]);
    } catch {
      return undefined;
    }
  }
}
