import { describe, expect, it, vi } from 'vitest';
import { bearer, useStage } from '../support/index.ts';
import { trustingEnv } from '../support/trust.ts';
import { runCase } from './support/run-case.ts';
import { TABLES } from './support/tables.ts';

// Many cases only wait for something to expire.
vi.setConfig({ maxConcurrency: 8, testTimeout: 90_000 });

const stage = useStage({ tls: true, env: trustingEnv() });

describe.concurrent.each(TABLES)('$topic', ({ cases }) => {
  for (const testCase of cases) {
    it([testCase.parameter, testCase.aspect].filter(Boolean).join(', '), () => runCase(stage, testCase));
  }
});

describe('http_version', () => {
  it('calls the provider with HTTP/1.1', async () => {
    const { site, realm } = await stage.scriptedSite({ http_version: 1.1 });
    expect((await site.request({ headers: bearer(await realm.accessToken()) })).status).toBe(200);
    expect(realm.requests.map((request) => request.httpVersion)).toEqual(['1.1', '1.1']);
  });

  it('refuses 1.0 and says why', async () => {
    await expect(stage.scriptedSite({ http_version: 1.0 })).rejects.toThrow(/400.*only 1\.1 is supported/);
  });
});

describe('the runner', () => {
  const observe = async ({ call }) => (await call()).status;

  it('fails a case whose values make no difference', async () => {
    const rows = [true, false].map((value) => [value, 401]);
    await expect(runCase(stage, { parameter: 'keepalive', observe, rows })).rejects.toThrow(/different/);
  });

  it('fails a case whose observation is not the expected one', async () => {
    const rows = [
      [['https://app.example/'], 303],
      [null, 401],
    ];
    const running = runCase(stage, { parameter: 'unauthorized_redirect_uri', observe, rows });
    await expect(running).rejects.toThrow(/strictly equal/);
  });
});
