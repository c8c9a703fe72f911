import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadCertificate } from './certificate.ts';

test.each([
  ['localhost', false],
  ['shop.example', true],
])('an expired certificate for %s is kept: %s', async (name, kept) => {
  const folder = mkdtempSync(join(tmpdir(), 'gatehouse-certificate-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const period = { notBeforeDate: new Date('2020-01-01'), notAfterDate: new Date('2021-01-01') };
  const expired = await generate([{ name: 'commonName', value: name }], { keyType: 'ec', ...period });
  const [file, pem] = [join(folder, 'proxy-certificate.pem'), `${expired.cert}\n${expired.private}`];
  writeFileSync(file, pem);
  const log = { error: vi.fn() };
  const { cert } = await loadCertificate(folder, log);
  expect([cert === pem, readFileSync(file, 'utf8') === pem, log.error.mock.calls.length > 0]).toEqual([
    kept,
    kept,
    kept,
  ]);
});
