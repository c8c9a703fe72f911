import { isIP } from 'node:net';
import { checks, field, MISSING, type Problem } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, tags } from './definition.ts';
import { healthchecks } from './healthchecks.ts';
import { hostAndPort } from './targets.ts';

const HASH_INPUTS = ['none', 'consumer', 'ip', 'header', 'cookie', 'path', 'query_arg'] as const;

const lacking = (needed: boolean, name: string, value: unknown): Problem | undefined =>
  needed && value === null ? { path: [name], message: MISSING } : undefined;

export const upstreams = defineEntity({
  kind: 'upstreams',
  label: 'upstream',
  paths: { top: 'upstreams', nested: 'upstreams' },
  urlKey: 'name',
  unique: [['name']],
  unsupported: {
    hash_on_uri_capture: [],
    hash_fallback_uri_capture: [],
    use_srv_name: [],
    sticky_sessions_cookie: [],
    sticky_sessions_cookie_path: ['/'],
  },
  fields: {
    ...identityFields,
    name: field.string({
      required: true,
      check: (name: string) => (isIP(name) ? 'must not be an IP address' : checks.hostName(name)),
      help: 'Services with this as their host send their requests to its targets.',
    }),
    algorithm: field.choice(['round-robin', 'consistent-hashing', 'least-connections'], {
      required: true,
      default: 'round-robin',
      help: 'How a target is chosen. Each way respects the weights.',
    }),
    host_header: field.string({
      check: hostAndPort,
      help: "The Host header and TLS name for every target. Unset, the target's own.",
    }),
    client_certificate: field.foreign('certificates', 'restrict', {
      help: 'Shown to targets by health checks, and by services that have none of their own.',
    }),
    tags,
    ...field.group('Hashing', {
      hash_on: field.choice(HASH_INPUTS, {
        required: true,
        default: 'none',
        help: 'Requests that agree in this go to one target. Setting it turns round-robin into hashing.',
      }),
      hash_on_header: field.string({ check: checks.headerName, help: 'The header for hash_on.' }),
      hash_on_query_arg: field.string({ help: 'The query parameter for hash_on.' }),
      hash_on_cookie: field.string({
        check: checks.cookieName,
        help: 'The cookie to hash. A client without it is given one.',
      }),
      hash_on_cookie_path: field.string({
        required: true,
        default: '/',
        check: checks.matching(/^\/[\x21-\x3a\x3c-\x7e]*$/, 'should start with / and hold no spaces or ";"'),
        help: "That cookie's path.",
      }),
      hash_fallback: field.choice(HASH_INPUTS, {
        required: true,
        default: 'none',
        help: 'Hashed when a request lacks the first. With neither, targets take turns.',
      }),
      hash_fallback_header: field.string({ check: checks.headerName, help: 'The header for hash_fallback.' }),
      hash_fallback_query_arg: field.string({ help: 'The query parameter for hash_fallback.' }),
      slots: field.integer({
        required: true,
        default: 10_000,
        min: 10,
        max: 65_536,
        help: 'How many buckets the hashes fall into. Each bucket belongs to one target.',
      }),
    }),
    ...field.group('Health threshold', { healthchecks }),
  },
  rules: [
    (u) => lacking(u.hash_on === 'header', 'hash_on_header', u.hash_on_header),
    (u) => lacking(u.hash_on === 'query_arg', 'hash_on_query_arg', u.hash_on_query_arg),
    (u) => lacking(u.hash_fallback === 'header', 'hash_fallback_header', u.hash_fallback_header),
    (u) => lacking(u.hash_fallback === 'query_arg', 'hash_fallback_query_arg', u.hash_fallback_query_arg),
    (u) =>
      lacking(u.hash_on === 'cookie' || u.hash_fallback === 'cookie', 'hash_on_cookie', u.hash_on_cookie),
    ({ hash_on, hash_fallback }) =>
      hash_fallback !== 'none' && (hash_on === 'none' || hash_on === 'cookie')
        ? { path: ['hash_fallback'], message: `must be 'none' when 'hash_on' is '${hash_on}'` }
        : undefined,
    ({ algorithm, hash_on }) =>
      algorithm === 'least-connections' && hash_on !== 'none'
        ? { path: ['hash_on'], message: "must be 'none' when 'algorithm' is 'least-connections'" }
        : undefined,
  ],
});

export type Upstream = EntityOf<typeof upstreams>;

/** Whether active or passive checks with these settings can ever find a target unhealthy. */
export function countsFailures({ unhealthy }: Upstream['healthchecks']['passive']): boolean {
  return unhealthy.tcp_failures + unhealthy.timeouts + unhealthy.http_failures > 0;
}
