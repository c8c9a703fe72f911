import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { type Check, isVaultReference, type Problem } from '../schema/index.ts';

const CERTIFICATE_BLOCK = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

/** The leaf first. Empty unless every certificate in the text can be read. */
export function readChain(pem: string): X509Certificate[] {
  try {
    return (pem.match(CERTIFICATE_BLOCK) ?? []).map((block) => new X509Certificate(block));
  } catch {
    return [];
  }
}

function readKey(pem: string): KeyObject | undefined {
  try {
    return createPrivateKey(pem);
  } catch {
    return undefined;
  }
}

export const certificateChain: Check<string> = (pem) => {
  // This field is neither encrypted nor hidden.
  if (pem.includes('PRIVATE KEY-----')) return 'holds a private key, which does not belong in this field';
  return readChain(pem).length === 0 ? 'invalid certificate: expected PEM text' : undefined;
};

export const privateKey: Check<string> = (pem) =>
  readKey(pem) ? undefined : 'invalid key: expected a private key as PEM text, without a passphrase';

export const authority: Check<string> = (pem) => {
  const chain = readChain(pem);
  if (chain.length > 1) return 'please submit only one certificate at a time';
  const notAuthority =
    'certificate does not appear to be a CA because it is missing the "CA" basic constraint';
  return certificateChain(pem) ?? (chain[0]?.ca ? undefined : notAuthority);
};

/** Undefined for a vault reference, which is checked when it is used. */
export const keyTypeOf = (cert: string | null) => readChain(cert ?? '')[0]?.publicKey.asymmetricKeyType;

export function keyMismatch(cert: string | null, key: string | null, keyField: string): Problem | undefined {
  if (cert === null || key === null || isVaultReference(cert) || isVaultReference(key)) return undefined;
  const parsed = readKey(key);
  const matches = parsed && readChain(cert)[0]?.checkPrivateKey(parsed);
  return matches ? undefined : { path: [keyField], message: 'certificate does not match key' };
}

/** A certificate has no name of its own, so lists go by its subject. Undefined for anything but a certificate. */
export function describeCertificate(
  pem: unknown,
): { name: string | undefined; expires_at: number } | undefined {
  const [leaf] = typeof pem === 'string' ? readChain(pem) : [];
  if (!leaf) return undefined;
  const name =
    /^CN=(.+)$/m.exec(leaf.subject ?? '')?.[1] ?? /DNS:([^,]+)/.exec(leaf.subjectAltName ?? '')?.[1];
  return { name, expires_at: Date.parse(leaf.validTo) / 1000 };
}
