import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { type Certificates, createCertificates, removeFolder, tempFolder } from '../../support/index.ts';

let certificates: Certificates | undefined;

/** From the authority that `trustingEnv` makes a gateway trust. They name a host, and no address. */
export function trustedCertificates(): Certificates {
  certificates ??= createCertificates(['DNS:localhost', 'DNS:store.test']);
  return certificates;
}

export function trustingEnv() {
  const folder = tempFolder('authority');
  afterAll(() => removeFolder(folder));
  writeFileSync(join(folder, 'ca.pem'), trustedCertificates().ca);
  return { NODE_EXTRA_CA_CERTS: join(folder, 'ca.pem') };
}
