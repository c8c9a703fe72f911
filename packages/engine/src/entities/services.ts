import { checks, field, type Values } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, tags, updatedAt } from './definition.ts';

const TLS_FIELDS = ['tls_verify', 'ca_certificates', 'tls_verify_depth', 'client_certificate'] as const;

const timeout = (help: string) =>
  field.integer({ required: true, default: 60_000, min: 1, max: 2 ** 31 - 2, help });

function expandUrl(value: string): Values | string {
  const problem = checks.httpUrl(value);
  if (problem) return problem;
  const url = new URL(value);
  if (url.search || url.hash) return 'a service URL holds no query or fragment';
  const protocol = url.protocol.slice(0, -1);
  // URL reports "/" for an absent path, which Kong keeps as null.
  const hasPath = /^\w+:\/\/[^/]*\//.test(value);
  return {
    protocol,
    host: url.hostname,
    port: Number(url.port || (protocol === 'https' ? 443 : 80)),
    path: hasPath ? url.pathname : null,
  };
}

export const services = defineEntity({
  kind: 'services',
  label: 'service',
  paths: { top: 'services', nested: 'services' },
  urlKey: 'name',
  unique: [['name']],
  unsupported: { tls_sans: [] },
  shorthands: { url: { help: 'Sets protocol, host, port and path at once.', expand: expandUrl } },
  fields: {
    ...identityFields,
    updated_at: updatedAt,
    name: field.string({ check: checks.entityName, help: 'A unique name, usable in place of the id.' }),
    protocol: field.choice(['http', 'https'], {
      required: true,
      default: 'http',
      help: 'How the proxy calls it.',
    }),
    host: field.string({ required: true, check: checks.hostName, help: 'Host name or IP address.' }),
    port: field.integer({ required: true, default: 80, min: 1, max: 65_535, help: 'TCP port.' }),
    path: field.string({
      check: checks.matching(/^\/[^\s?#]*$/, 'should start with / and hold no spaces, "?" or "#"'),
      help: 'Put in front of the path of each request.',
    }),
    enabled: field.boolean({ required: true, default: true, help: 'When off, its routes match nothing.' }),
    tags,
    ...field.group('Timeouts and retries', {
      retries: field.integer({
        required: true,
        default: 5,
        min: 0,
        max: 32_767,
        help: 'Further attempts after a connection error or timeout.',
      }),
      connect_timeout: timeout('Milliseconds to wait for a connection.'),
      write_timeout: timeout('Milliseconds that sending the request may stall.'),
      read_timeout: timeout('Milliseconds that the response may stall.'),
    }),
    ...field.group('TLS', {
      tls_verify: field.boolean({
        help: "Whether the service's certificate must be trusted. Unset means yes.",
      }),
      ca_certificates: field.array(field.string({ check: checks.uuid }), {
        idsOf: 'ca_certificates',
        max: 100,
        help: "The authorities to trust, in place of the system's.",
      }),
      tls_verify_depth: field.integer({
        min: 0,
        max: 64,
        help: "How many intermediates may stand between the service's certificate and the authority.",
      }),
      client_certificate: field.foreign('certificates', 'restrict', {
        help: 'What the proxy shows to a service that asks for a certificate.',
      }),
    }),
  },
  rules: [
    (service) =>
      TLS_FIELDS.filter((name) => service.protocol !== 'https' && service[name] !== null).map((name) => ({
        path: [name],
        message: "value must be null unless 'protocol' is 'https'",
      })),
  ],
  toStored: (service) => ({
    ...service,
    ca_certificates: service.ca_certificates?.map((id) => id.toLowerCase()) ?? null,
  }),
});

export type Service = EntityOf<typeof services>;
