import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { PREFIX, VARIABLES } from '../../apps/cli/src/settings/variables.ts';
import { gatewayEnv, removeFolder, repositoryRoot, runCommand, tempFolder } from '../support/index.ts';

const folder = tempFolder();
afterAll(() => removeFolder(folder));

const run = (args, env = {}) => runCommand(args, { env: gatewayEnv(folder, { env }) });
const read = (file) => readFileSync(join(repositoryRoot, file), 'utf8');

describe.concurrent('the command line', () => {
  test('tells its version', async () => {
    const { version } = JSON.parse(read('package.json'));
    expect(await run(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  });

  test('lists every variable in its help, as the manual does', async () => {
    const { code, stdout } = await run(['start', '--help']);
    expect(code).toBe(0);
    for (const [name, variable] of Object.entries(VARIABLES)) {
      expect(stdout).toContain(`${PREFIX}${name} `);
      const row = `| \`${PREFIX}${name}\` | ${variable.default ? `\`${variable.default}\`` : ''}`;
      expect(read('docs/configuration.md').replace(/ +/g, ' ')).toContain(row);
    }
  });

  test.each([
    [[], 'Usage: gatehouse COMMAND'],
    [['strat'], 'Did you mean "start"?'],
    [['start', '--port=80'], '"start" takes no arguments'],
  ])('refuses the arguments %j', async (args, message) => {
    expect(await run(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('reports all bad settings at once, one on each line', async () => {
    const { code, stdout, stderr } = await run(['start'], {
      GATEHOUSE_PROXY_LISTEN: '8000',
      GATEHOUSE_LOG_LEVLE: 'debug',
      GATEHOUSE_REDIS_URL: '127.0.0.1:6379',
    });
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr.trimEnd().split('\n').sort()).toEqual([
      'gatehouse: GATEHOUSE_LOG_LEVLE is not a setting. Did you mean GATEHOUSE_LOG_LEVEL?',
      expect.stringMatching(/^gatehouse: GATEHOUSE_PROXY_LISTEN: expected HOST:PORT .* but got "8000"\.$/),
      expect.stringMatching(/^gatehouse: GATEHOUSE_REDIS_URL: expected redis:/),
    ]);
  });

  test.each([
    ['proxy', {}, /GATEHOUSE_MANAGER_URL.*\n.*GATEHOUSE_CLUSTER_TOKEN/],
    [
      'start',
      { GATEHOUSE_MANAGER_URL: 'http://127.0.0.1:1' },
      /GATEHOUSE_MANAGER_URL is for "gatehouse proxy"/,
    ],
    ['demo', { GATEHOUSE_DATABASE_URL: 'postgresql://127.0.0.1:1/none' }, /stays out of shared databases/],
    ['demo', { GATEHOUSE_ADMIN_AUTH: 'on' }, /The demo's sign-ins are public/],
  ])('%s refuses settings that do not fit it', async (command, env, message) => {
    expect(await run([command], env)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
