import { expect, test } from 'vitest';
import { parseSettings } from './parse.ts';

const parse = (name, value) => parseSettings({ [`GATEHOUSE_${name}`]: value }).settings;

test.each([
  ['PROXY_LISTEN', '[::1]:0', { host: '::1', port: 0 }],
  ['PROXY_LISTEN', 'localhost:80', { host: 'localhost', port: 80 }],
  ['PROXY_LISTEN', '', { host: '0.0.0.0', port: 8000 }],
  ['UI_LISTEN', 'off', null],
  ['TRUSTED_IPS', '10.0.0.0/8, ::1', ['10.0.0.0/8', '::1']],
  ['WORKERS', '3', 3],
  ['ACCESS_LOG', 'off', false],
])('%s=%s is read', (name, value, expected) => {
  expect(parse(name, value)[name]).toEqual(expected);
});

test.each([
  ['PROXY_LISTEN', '127.0.0.1:65536'],
  ['PROXY_LISTEN', '127.0.0.256:80'],
  ['PROXY_LISTEN', '[nonsense]:80'],
  ['PROXY_LISTEN', 'http://127.0.0.1:80'],
  ['TRUSTED_IPS', '10.0.0.0/33'],
  ['TRUSTED_IPS', '10.0.0.0/'],
  ['WORKERS', '0'],
  ['WORKERS', '1.5'],
  ['LOG_LEVEL', 'loud'],
  ['MANAGER_URL', 'manager:8005'],
  ['DATABASE_URL', 'mysql://127.0.0.1/gatehouse'],
  ['COLOUR', 'blue'],
])('%s=%s is refused', (name, value) => {
  expect(() => parse(name, value)).toThrow(`GATEHOUSE_${name}`);
});

test.each(['ENCRYPTION_KEY', 'CLUSTER_TOKEN', 'MANAGER_URL', 'DATABASE_URL', 'REDIS_URL', 'ENCRYPTON_KEY'])(
  'a refused %s is not repeated',
  (name) => {
    expect(() => parse(name, 'hunter2')).toThrow(/^(?!.*hunter2)GATEHOUSE_/);
  },
);

test.each([
  ['127.0.0.2:8001', false],
  ['[::1]:8001', false],
  ['localhost:8001', false],
  ['0.0.0.0:8001', true],
  ['[::]:8001', true],
  ['admin.example.com:8001', true],
])('with the Admin API on %s, ADMIN_AUTH=off gives %s', (address, forced) => {
  const { settings, warnings } = parseSettings({
    GATEHOUSE_ADMIN_LISTEN: address,
    GATEHOUSE_ADMIN_AUTH: 'off',
  });
  expect([settings.ADMIN_AUTH, warnings.length]).toEqual([forced, forced ? 1 : 0]);
  expect(parse('ADMIN_LISTEN', address).ADMIN_AUTH ?? false).toBe(forced);
});

test('the variables that Kubernetes sets for a Service named gatehouse pass', () => {
  const links = {
    GATEHOUSE_PORT: 'tcp://10.0.0.1:8000',
    GATEHOUSE_SERVICE_HOST: '10.0.0.1',
    GATEHOUSE_ADMIN_SERVICE_PORT_HTTP: '8001',
    GATEHOUSE_PORT_8000_TCP_ADDR: '10.0.0.1',
  };
  expect(parseSettings(links)).toEqual(parseSettings({}));
});
