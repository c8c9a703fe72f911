import { checks, field, MISSING, type Rule, type Unsupported, type ValuesOf } from '../../schema/index.ts';
import { PERIODS } from './windows.ts';

const limit = (period: string) => field.integer({ min: 1, help: `Requests allowed in one ${period}.` });

export const rateLimitingFields = {
  ...field.group('Limits', {
    second: limit('second'),
    minute: limit('minute'),
    hour: limit('hour'),
    day: limit('day'),
    month: limit('month'),
    year: limit('year'),
  }),
  ...field.group('Counting', {
    limit_by: field.choice(['consumer', 'credential', 'ip', 'service', 'header', 'path'], {
      default: 'consumer',
      help: 'Who shares a count. Without a consumer, the credential counts; without what is named, the IP address.',
    }),
    header_name: field.string({ check: checks.headerName, help: 'The header to count by.' }),
    path: field.string({
      check: checks.matching(/^\//, 'should start with: /'),
      help: 'The path whose callers share one count.',
    }),
    policy: field.choice(['cluster', 'local', 'redis'], {
      default: 'cluster',
      help: "Where counts live: in the gateway's Redis if it has one, on each node, or in a Redis of the plugin's own.",
    }),
    fault_tolerant: field.boolean({
      default: false,
      help: 'Let requests pass uncounted while counting fails.',
    }),
  }),
  ...field.group('Answers', {
    hide_client_headers: field.boolean({
      default: false,
      help: 'Leave out the headers that tell limits and what remains.',
    }),
    error_code: field.integer({ default: 429, min: 400, max: 599, help: 'The status of a rejection.' }),
    error_message: field.string({ default: 'API rate limit exceeded', help: 'The message of a rejection.' }),
  }),
  ...field.group('Redis', {
    redis_host: field.string({ aliases: ['redis.host'], check: checks.hostName, help: "The server's host." }),
    redis_port: field.integer({
      aliases: ['redis.port'],
      default: 6379,
      min: 1,
      max: 65_535,
      help: "The server's port.",
    }),
    redis_username: field.string({
      aliases: ['redis.username'],
      referenceable: true,
      help: 'The ACL user to sign in as.',
    }),
    redis_password: field.string({
      aliases: ['redis.password'],
      secret: true,
      referenceable: true,
      help: 'The password to sign in with.',
    }),
    redis_database: field.integer({
      aliases: ['redis.database'],
      default: 0,
      min: 0,
      help: 'The number of the database.',
    }),
    redis_timeout: field.integer({
      aliases: ['redis.timeout'],
      default: 2000,
      min: 1,
      max: 600_000,
      help: 'Milliseconds to wait for a connection or an answer.',
    }),
    redis_ssl: field.boolean({ aliases: ['redis.ssl'], default: false, help: 'Connect with TLS.' }),
    redis_ssl_verify: field.boolean({
      aliases: ['redis.ssl_verify'],
      default: false,
      help: "With TLS, require a trusted certificate for the server's name.",
    }),
    redis_server_name: field.string({
      aliases: ['redis.server_name'],
      help: 'With TLS, the server name to ask for and to verify.',
    }),
  }),
};

export type RateLimitingConfig = ValuesOf<typeof rateLimitingFields>;

export const UNSUPPORTED: Unsupported = { sync_rate: [-1], 'redis.cloud_authentication': [] };

const limitsGrow: Rule<RateLimitingConfig> = (config) => {
  const set = PERIODS.filter((period) => config[period] !== null);
  if (set.length === 0) {
    const names = PERIODS.map((period) => `'config.${period}'`).join(', ');
    return { path: [], message: `at least one of these fields must be non-empty: ${names}` };
  }
  return set.flatMap((period, index) => {
    const shorter = set[index - 1];
    return shorter && Number(config[period]) < Number(config[shorter])
      ? { path: [period], message: `cannot be lower than the limit for one ${shorter}` }
      : [];
  });
};

export const rateLimitingRules: Rule<RateLimitingConfig>[] = [
  limitsGrow,
  ({ limit_by, header_name }) =>
    limit_by === 'header' && !header_name ? { path: ['header_name'], message: MISSING } : undefined,
  ({ limit_by, path }) => (limit_by === 'path' && !path ? { path: ['path'], message: MISSING } : undefined),
  ({ policy, redis_host }) =>
    policy === 'redis' && !redis_host ? { path: ['redis_host'], message: MISSING } : undefined,
];
