import { expect, test } from 'vitest';
import { readCompose } from './support/compose.ts';

const { services, networks } = readCompose();
const byService = (read) =>
  Object.fromEntries(Object.entries(services).map(([name, service]) => [name, read(service)]));
const volumesOf = ({ volumes }) => volumes.map((entry) => entry.split(':')[0]);

test('only the proxy is published beyond loopback, and the database and Redis not at all', () => {
  const published = byService(({ ports = [] }) =>
    ports.map((port) => port.published ?? port.replace(/:\d+\/tcp$/, '')),
  );
  expect(published).toEqual({
    secrets: [],
    postgres: [],
    redis: [],
    manager: ['127.0.0.1:8001', '127.0.0.1:8002'],
    proxy: [8000, 8443, '127.0.0.1:8100'],
    demo: ['127.0.0.1:9000', '127.0.0.1:9002', '127.0.0.1:9080'],
  });
  expect(networks).toMatchObject({ postgres: { internal: true }, redis: { internal: true } });
});

test('the proxy has no way to the database or the encryption key', () => {
  expect(Object.keys(services.proxy.networks)).toEqual(['default', 'redis']);
  expect(volumesOf(services.proxy)).toEqual(['proxy-data', 'redis-secret', 'cluster-secret']);
});

test('the demo runs only when asked for, and shares nothing', () => {
  const { demo, ...others } = services;
  expect(demo.profiles).toEqual(['demo']);
  const ties = (service) => [...volumesOf(service), ...Object.keys(service.networks ?? {})];
  const theirs = Object.values(others).flatMap(ties);
  expect(ties(demo).filter((tie) => theirs.includes(tie))).toEqual([]);
});
