import { X509Certificate } from 'node:crypto';
import { digest } from '../../support/dpop.ts';
import { bearer, createCertificates, request, startScriptedProvider } from '../../support/index.ts';
import { type Case, shared, UNSET } from '../support/case.ts';
import { JOHN } from '../support/scene.ts';

const ours = shared(async (stage) => {
  const { cert, key } = createCertificates();
  const { id } = await stage.gateway.admin.create('/certificates', { cert, key });
  return { id, client: { cert, key }, thumbprint: digest(new X509Certificate(cert).raw) };
});

const untrustedProvider = shared((stage) => stage.own(startScriptedProvider(createCertificates())));

async function overTls({ stage }) {
  const target = (await untrustedProvider(stage)).realm();
  return { target, certificate: await ours(stage) };
}

const showingCertificate = ({ target, certificate }) => ({
  issuer: target.url,
  ssl_verify: false,
  tls_client_auth_ssl_verify: false,
  tls_client_auth_cert_id: certificate.id,
  logout_uri_suffix: '/logout',
  logout_revoke: true,
});

const USES = {
  token: ({ signIn }) => signIn(),
  introspection: ({ callWith }) => callWith('opaque'),
  revocation: async ({ signIn, resume }) => (await signIn()) && resume({ suffix: '/logout', method: 'POST' }),
};

const aliasCase = ([name, use]): Case => ({
  parameter: `mtls_${name}_endpoint`,
  async prepare(given) {
    const { target, certificate } = await overTls(given);
    target.metadata = { mtls_endpoint_aliases: { [`${name}_endpoint`]: `${target.url}/alias` } };
    return { target, certificate };
  },
  base: showingCertificate,
  async observe(scene) {
    await use(scene);
    return scene.target.requests.at(-1).endpoint;
  },
  rows: [
    [UNSET, 'alias'],
    [({ target }) => `${target.url}/own`, 'own'],
  ],
});

export const cases: Case[] = [
  ...Object.entries(USES).map(aliasCase),
  {
    parameter: 'tls_client_auth_cert_id',
    aspect: 'the calls that show it',
    prepare: overTls,
    base: showingCertificate,
    async observe({ call, target }) {
      await call({ headers: JOHN });
      return target.requests
        .filter(({ showedCertificate }) => showedCertificate)
        .map(({ endpoint }) => endpoint);
    },
    rows: [
      [UNSET, []],
      [({ certificate }) => certificate.id, ['token']],
    ],
  },
  {
    parameter: 'tls_client_auth_ssl_verify',
    prepare: overTls,
    base: showingCertificate,
    observe: ({ call, outcome }) => outcome(call({ headers: JOHN })),
    rows: [
      [UNSET, '503 provider_untrusted'],
      [false, 'served'],
    ],
  },
  {
    parameter: 'proof_of_possession_mtls',
    base: { auth_methods: ['bearer'] },
    async observe({ stage, realm, url, outcome }) {
      const { client, thumbprint } = await ours(stage);
      const secure = url.replace(stage.gateway.proxyUrl, stage.gateway.proxyTlsUrl);
      const tokens = [
        await realm.accessToken({ cnf: { 'x5t#S256': thumbprint } }),
        await realm.accessToken(),
      ];
      return Promise.all(tokens.map((token) => outcome(request(secure, { client, headers: bearer(token) }))));
    },
    rows: [
      [UNSET, ['401 proof_missing', 'served']],
      ['optional', ['served', 'served']],
      ['strict', ['served', '401 token_not_bound']],
    ],
  },
];
