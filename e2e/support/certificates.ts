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

/** A new authority and a certificate from it, good for a server or a client. `cert` includes its intermediate. */
export function createCertificates(
  names = ['DNS:localhost', 'IP:127.0.0.1'],
  { rsa = false, intermediate = false } = {},
): Certificates {
  const cwd = tempFolder('certificates');
  const issue = (name: string, ...more: string[]) => {
    const key = rsa && name === 'leaf' ? 'rsa:2048' : 'ec -pkeyopt ec_paramgen_curve:P-256';
    const args = `req -x509 -newkey ${key} -nodes -days 2 -subj /CN=test-${name} -keyout ${name}.key -out ${name}.pem`;
    execFileSync('openssl', [...args.split(' '), ...more], { cwd, stdio: 'pipe' });
  };
  const by = (issuer: string) => ['-CA', `${issuer}.pem`, '-CAkey', `${issuer}.key`];
  const read = (file: string) => readFileSync(join(cwd, file), 'utf8');
  try {
    issue('ca');
    if (intermediate) issue('middle', ...by('ca'));
    const extensions = ['basicConstraints=CA:FALSE', `subjectAltName=${names.join(',')}`];
    issue('leaf', ...by(intermediate ? 'middle' : 'ca'), ...extensions.flatMap((line) => ['-addext', line]));
    const cert = read('leaf.pem') + (intermediate ? read('middle.pem') : '');
    return { ca: read('ca.pem'), cert, key: read('leaf.key') };
  } finally {
    removeFolder(cwd);
  }
}
