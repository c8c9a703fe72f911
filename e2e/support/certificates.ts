import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, tempFolder } from './paths.ts';

export interface Certificates {
  /** The authority that signed `cert`. All three are PEM. */
  ca: string;
  cert: string;
  key: string;
}

/** A new authority and a certificate from it, good for a server or a client. */
export function createCertificates(names = ['DNS:localhost', 'IP:127.0.0.1']): Certificates {
  const cwd = tempFolder('certificates');
  const issue = (name: string, ...more: string[]) => {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test-${name} -keyout ${name}.key -out ${name}.pem`;
    execFileSync('openssl', [...args.split(' '), ...more], { cwd, stdio: 'pipe' });
  };
  const read = (file: string) => readFileSync(join(cwd, file), 'utf8');
  try {
    issue('ca');
    const extensions = ['basicConstraints=CA:FALSE', `subjectAltName=${names.join(',')}`];
    issue('leaf', '-CA', 'ca.pem', '-CAkey', 'ca.key', ...extensions.flatMap((line) => ['-addext', line]));
    return { ca: read('ca.pem'), cert: read('leaf.pem'), key: read('leaf.key') };
  } finally {
    removeFolder(cwd);
  }
}
