import { type Certificate, certificates, keyMismatch } from '@gatehouse/engine/entities';
import { resolveReferences, type VaultFiles } from '@gatehouse/engine/gateway';

/** As Node's TLS options take them. */
export interface KeyPairs {
  cert: string[];
  key: string[];
}

/** Throws if a reference does not resolve, or if what it gives does not match. */
export function keyPairsOf(stored: Certificate, files: VaultFiles | undefined): KeyPairs {
  const { cert, key, cert_alt, key_alt } = resolveReferences(
    certificates.fields,
    stored,
    process.env,
    files,
  ) as Certificate;
  const mismatch = keyMismatch(cert, key, 'key') ?? keyMismatch(cert_alt, key_alt, 'key_alt');
  if (mismatch) throw new Error(`Certificate ${stored.id}: ${mismatch.message}.`);
  return cert_alt && key_alt ? { cert: [cert, cert_alt], key: [key, key_alt] } : { cert: [cert], key: [key] };
}
