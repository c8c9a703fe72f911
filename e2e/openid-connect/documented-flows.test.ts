import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { repositoryRoot, startGateway } from '../support/index.ts';

test('the how-tos print what they say against the demo', { timeout: 120_000 }, async () => {
  const demo = await startGateway({ command: 'demo', tls: true });
  onTestFinished(() => demo.stop());
  const urls = {
    8000: demo.proxyUrl,
    8001: demo.adminUrl,
    8080: demo.banner.Issuer,
    8081: demo.banner['Service URL'],
    8443: demo.proxyTlsUrl,
  };
  const page = readFileSync(join(repositoryRoot, 'docs/openid-connect/flows.md'), 'utf8');
  const script = [...page.matchAll(/^```sh\n(.*?)^```/gms)]
    .map(([, commands]) => commands)
    .join('')
    .replace(/:(8\d{3})\b/g, (_, port) => `:${new URL(urls[port]).port}`);

  const env = { PATH: process.env.PATH };
  const { stdout } = await promisify(execFile)('sh', ['-eu', '-c', script], { env });
  expect(stdout.trim().split('\n')).toEqual(script.match(/(?<=^# => ).*/gm));
});
