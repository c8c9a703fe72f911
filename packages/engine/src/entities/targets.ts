import { isIPv6 } from 'node:net';
import { type Check, field } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, nowInSeconds, tags } from './definition.ts';

const DEFAULT_PORT = 8000;
const HOST_AND_PORT = /^([\w-]+(?:\.[\w-]+)*\.?|\[[0-9a-f:.]+\])(?::(\d{1,5}))?$/i;

/** An IPv6 host keeps its brackets. */
export function splitTarget(text: string): { host: string; port: number } {
  const [, host = '', port = DEFAULT_PORT] = HOST_AND_PORT.exec(text) ?? [];
  return { host: host.toLowerCase(), port: Number(port) };
}

export const hostAndPort: Check<string> = (text) => {
  const { host, port } = splitTarget(text);
  const isHost = host.startsWith('[')
    ? isIPv6(host.slice(1, -1))
    : host !== '' && URL.canParse(`http://${host}`);
  return isHost && port >= 1 && port <= 65_535
    ? undefined
    : 'expected a host name or IP address and an optional port, such as 10.0.0.5:3000 or [::1]:3000';
};

export function normalizeTarget(text: string): string {
  const { host, port } = splitTarget(text);
  return `${host}:${port}`;
}

export const targets = defineEntity({
  kind: 'targets',
  label: 'target',
  paths: { top: 'targets', nested: 'targets' },
  urlKey: 'target',
  unique: [['upstream', 'target']],
  unsupported: { failover: [] },
  fields: {
    ...identityFields,
    // Kong's dumps have fractions here.
    created_at: field.number({ generate: nowInSeconds, min: 0, managed: true }),
    upstream: field.foreign('upstreams', 'cascade', { required: true, help: 'The upstream that it serves.' }),
    target: field.string({
      required: true,
      check: hostAndPort,
      help: `Host and port. The port defaults to ${DEFAULT_PORT}.`,
    }),
    weight: field.integer({
      required: true,
      default: 100,
      min: 0,
      max: 65_535,
      help: 'Its share of the requests. 0 takes it out of use.',
    }),
    tags,
  },
  toStored: (target) => ({ ...target, target: normalizeTarget(target.target) }),
});

export type Target = EntityOf<typeof targets>;

/** An operator's word on a target's health, which reaches the proxies as any change does. */
export const healthMarks = defineEntity({
  kind: 'health_marks',
  label: 'health mark',
  paths: null,
  transient: true,
  unique: [],
  fields: {
    ...identityFields,
    target_id: field.string({ required: true }),
    healthy: field.boolean({ required: true }),
    expires_at: field.integer({ generate: nowInSeconds }),
  },
});

export type HealthMark = EntityOf<typeof healthMarks>;
