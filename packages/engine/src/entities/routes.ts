import { parseHeaderValues, parseHost, parsePath } from '../router/patterns.ts';
import { type Check, checks, field } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, tags, updatedAt } from './definition.ts';

const REDIRECT_CODES = [426, 301, 302, 307, 308];
const MOST_HOST_AND_PATH_PAIRS = 10_000;

function parsesWith<T>(parse: (value: T) => object | string): Check<T> {
  return (value) => {
    const result = parse(value);
    return typeof result === 'string' ? result : undefined;
  };
}

const routableHeaders: Check<Record<string, string[]>> = (headers) => {
  for (const [name, values] of Object.entries(headers)) {
    if (checks.headerName(name)) return `bad header name '${name}'`;
    if (name.toLowerCase() === 'host') {
      return "cannot contain 'host' header, which must be specified in the 'hosts' attribute";
    }
    const problem = parsesWith(parseHeaderValues)(values);
    if (problem) return problem;
  }
  return undefined;
};

const serverName: Check<string> = (name) => {
  if (/^[\d.]+$|:.*:/.test(name)) return 'must not be an IP';
  return /:\d+$/.test(name) ? 'must not have a port' : checks.hostName(name);
};

export const routes = defineEntity({
  kind: 'routes',
  label: 'route',
  paths: { top: 'routes', nested: 'routes' },
  urlKey: 'name',
  unique: [['name']],
  unsupported: { sources: [], destinations: [] },
  fields: {
    ...identityFields,
    updated_at: updatedAt,
    name: field.string({ check: checks.entityName, help: 'A unique name, usable in place of the id.' }),
    service: field.foreign('services', 'restrict', { help: 'Where matching requests go.' }),
    paths: field.array(field.string({ check: parsesWith(parsePath) }), {
      help: 'Path prefixes, or regular expressions that start with ~.',
    }),
    hosts: field.array(field.string({ check: parsesWith(parseHost) }), {
      help: 'Host names. The first or last label may be *.',
    }),
    methods: field.array(
      field.string({ check: checks.matching(/^[A-Z-]+$/, 'expected an upper-case HTTP method') }),
      {
        help: 'HTTP methods, in upper case.',
      },
    ),
    strip_path: field.boolean({
      required: true,
      default: true,
      help: 'Remove the matched part of the path.',
    }),
    tags,
    ...field.group('Matching', {
      protocols: field.array(field.choice(['http', 'https']), {
        required: true,
        default: ['http', 'https'],
        min: 1,
        help: 'With https alone, plain requests are told to use HTTPS.',
      }),
      headers: field.map(field.array(field.string(), { min: 1 }), {
        check: routableHeaders,
        help: 'Headers that must all be present, each with one of its values.',
      }),
      snis: field.array(field.string({ check: serverName }), { help: 'TLS server names.' }),
      regex_priority: field.integer({
        required: true,
        default: 0,
        help: 'Among regex paths, the higher wins.',
      }),
    }),
    ...field.group('Forwarding', {
      preserve_host: field.boolean({
        required: true,
        default: false,
        help: "Send the client's Host header.",
      }),
      path_handling: field.choice(['v0', 'v1'], {
        required: true,
        default: 'v0',
        help: "v0 joins the service's path and the request's with a slash; v1 concatenates them.",
      }),
      https_redirect_status_code: field.integer({
        required: true,
        default: 426,
        check: (code: number) =>
          REDIRECT_CODES.includes(code) ? undefined : `expected one of: ${REDIRECT_CODES.join(', ')}`,
        help: 'The answer to plain HTTP on an HTTPS-only route.',
      }),
      request_buffering: field.boolean({
        required: true,
        default: true,
        help: 'Hold a small request body so that a failed attempt can be repeated.',
      }),
      response_buffering: field.boolean({
        required: true,
        default: true,
        help: 'When off, response headers go out at once instead of with the first part of the body.',
      }),
    }),
  },
  rules: [
    ({ methods, hosts, headers, paths, snis }) =>
      [methods, hosts, paths, snis, Object.keys(headers ?? {})].some((values) => values?.length)
        ? undefined
        : { path: [], message: "must set one of 'methods', 'hosts', 'headers', 'paths', 'snis'" },
    ({ snis, protocols }) =>
      snis?.length && !protocols.includes('https')
        ? { path: ['snis'], message: "'snis' can only be set when 'protocols' has 'https'" }
        : undefined,
    ({ hosts, paths }) =>
      (hosts?.length ?? 1) * (paths?.length ?? 1) > MOST_HOST_AND_PATH_PAIRS
        ? { path: [], message: `'hosts' times 'paths' must be at most ${MOST_HOST_AND_PATH_PAIRS}` }
        : undefined,
  ],
});

export type Route = EntityOf<typeof routes>;
