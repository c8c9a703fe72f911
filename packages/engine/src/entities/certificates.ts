import { checks, field } from '../schema/index.ts';
import { defineEntity, type EntityOf, identityFields, tags } from './definition.ts';
import { authority, certificateChain, keyMismatch, keyTypeOf, privateKey, readChain } from './pem.ts';

const CHAIN = { multiline: true, referenceable: true, check: certificateChain } as const;
const KEY = { multiline: true, referenceable: true, secret: true, check: privateKey } as const;

export const certificates = defineEntity({
  kind: 'certificates',
  label: 'certificate',
  paths: { top: 'certificates', nested: 'certificates' },
  unique: [],
  fields: {
    ...identityFields,
    cert: field.string({ ...CHAIN, required: true, help: 'PEM: the certificate, then its intermediates.' }),
    key: field.string({ ...KEY, required: true, help: 'PEM: its private key.' }),
    tags,
    ...field.group('Second key type', {
      cert_alt: field.string({
        ...CHAIN,
        help: 'PEM: a certificate with another type of key, such as RSA beside ECDSA.',
      }),
      key_alt: field.string({ ...KEY, help: 'PEM: its private key.' }),
    }),
  },
  rules: [
    ({ cert, key }) => keyMismatch(cert, key, 'key'),
    ({ cert_alt, key_alt }) =>
      (cert_alt === null) === (key_alt === null)
        ? keyMismatch(cert_alt, key_alt, 'key_alt')
        : { path: [], message: "all or none of these fields must be set: 'cert_alt', 'key_alt'" },
    ({ cert, cert_alt }) =>
      keyTypeOf(cert_alt) !== undefined && keyTypeOf(cert_alt) === keyTypeOf(cert)
        ? { path: ['cert_alt'], message: "must have another type of key than 'cert'" }
        : undefined,
  ],
});

export type Certificate = EntityOf<typeof certificates>;

export const snis = defineEntity({
  kind: 'snis',
  label: 'SNI',
  paths: { top: 'snis', nested: 'snis' },
  urlKey: 'name',
  unique: [['name']],
  fields: {
    ...identityFields,
    name: field.string({
      required: true,
      check: checks.matching(
        /^(?![\d.]+$)(?=.{1,253}$)(?:\*|(?:\*\.)?[\w-]+(?:\.[\w-]+)*|(?:[\w-]+\.)+\*)$/,
        'expected a host name without a port, whose first or last label may be *',
      ),
      help: 'A host name. Its first or last label may be *, and * alone stands for all other names.',
    }),
    certificate: field.foreign('certificates', 'cascade', {
      required: true,
      help: 'What the proxy shows to clients that ask for the name.',
    }),
    tags,
  },
  toStored: (sni) => ({ ...sni, name: sni.name.toLowerCase() }),
});

export type Sni = EntityOf<typeof snis>;

/** The SNIs that could serve a lower-case host name, the one that wins first. */
export function sniNamesFor(host: string): string[] {
  const wildcards = host.includes('.') ? [host.replace(/^[^.]*/, '*'), host.replace(/[^.]*$/, '*')] : [];
  return [host, ...wildcards, '*'];
}

export const caCertificates = defineEntity({
  kind: 'ca_certificates',
  label: 'CA certificate',
  paths: { top: 'ca_certificates', nested: 'ca_certificates' },
  unique: [['cert_digest']],
  fields: {
    ...identityFields,
    cert: field.string({
      required: true,
      multiline: true,
      check: authority,
      help: "PEM: one authority's certificate.",
    }),
    cert_digest: field.string({ managed: true, help: 'Its SHA-256, in hex.' }),
    tags,
  },
  toStored: (ca) => ({
    ...ca,
    cert_digest: readChain(ca.cert)[0]?.fingerprint256.replaceAll(':', '').toLowerCase() ?? null,
  }),
});

export type CaCertificate = EntityOf<typeof caCertificates>;
