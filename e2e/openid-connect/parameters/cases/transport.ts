import { setTimeout as sleep } from 'node:timers/promises';
import { basic, createCertificates, startScriptedProvider, startTinyproxy } from '../../support/index.ts';
import { type Case, shared, UNSET } from '../support/case.ts';

const untrustedProvider = shared((stage) => stage.own(startScriptedProvider(createCertificates())));

const PROXY_USER = { username: 'gateway', password: 'letmein' };

/** A proxy of the row's own, and a provider to reach with the scheme. */
const behindProxy =
  (scheme: string, signIn?: typeof PROXY_USER) =>
  async ({ stage, realm }) => ({
    proxy: await stage.own(startTinyproxy(signIn)),
    target: scheme === 'https' ? (await untrustedProvider(stage)).realm() : realm,
  });

const reaching = ({ target }) => ({ issuer: target.url, ssl_verify: false });

const callTarget = async ({ target, callWith, outcome }) => outcome(callWith(await target.accessToken()));

/** The outcome, and the methods of the requests that the proxy saw. */
const throughProxy = async (scene) => [
  await callTarget(scene),
  ...new Set(scene.proxy.requests().map((line) => line.split(' ')[0])),
];

const proxyCases = ([scheme, other, method]: string[]): Case[] => [
  {
    parameter: `${scheme}_proxy`,
    prepare: behindProxy(scheme),
    base: (prepared) => ({ ...reaching(prepared), [`${other}_proxy`]: prepared.proxy.url }),
    observe: throughProxy,
    rows: [
      [UNSET, ['served']],
      [({ proxy }) => proxy.url, ['served', method]],
    ],
  },
  {
    parameter: `${scheme}_proxy_authorization`,
    prepare: behindProxy(scheme, PROXY_USER),
    base: (prepared) => ({ ...reaching(prepared), [`${scheme}_proxy`]: prepared.proxy.url }),
    observe: async (scene) => [
      (await callTarget(scene)).split(' ')[0],
      scene.target.requests.map(({ endpoint, headers }) => headers['proxy-authorization'] ?? endpoint),
    ],
    rows: [
      [UNSET, ['503', []]],
      [basic(PROXY_USER.username, 'wrong').authorization, ['503', []]],
      [basic(PROXY_USER.username, PROXY_USER.password).authorization, ['served', ['discovery', 'jwks']]],
    ],
  },
];

export const cases: Case[] = [
  {
    parameter: 'keepalive',
    aspect: 'whether a connection is used twice',
    async observe({ realm, callWith }) {
      for (const token of ['a', 'b', 'c', 'd', 'e', 'f']) await callWith(token);
      return new Set(realm.requests.map(({ remotePort }) => remotePort)).size < realm.requests.length / 2 + 1;
    },
    rows: [
      [UNSET, true],
      [false, false],
    ],
  },
  {
    parameter: 'ssl_verify',
    prepare: async ({ stage }) => ({ target: (await untrustedProvider(stage)).realm() }),
    base: reaching,
    observe: callTarget,
    rows: [
      [UNSET, '503 provider_untrusted'],
      [false, 'served'],
    ],
  },
  {
    parameter: 'ssl_verify',
    aspect: 'through a proxy',
    prepare: behindProxy('https'),
    base: (prepared) => ({ ...reaching(prepared), https_proxy: prepared.proxy.url }),
    observe: throughProxy,
    rows: [
      [true, ['503 provider_untrusted', 'CONNECT']],
      [false, ['served', 'CONNECT']],
    ],
  },
  {
    parameter: 'timeout',
    observe({ realm, callAs, outcome }) {
      realm.script.discovery = (_, usual) => sleep(2000).then(usual);
      return outcome(callAs());
    },
    rows: [
      [200, '503 provider_timeout'],
      [60_000, 'served'],
    ],
  },
  ...[
    ['http', 'https', 'GET'],
    ['https', 'http', 'CONNECT'],
  ].flatMap(proxyCases),
  {
    parameter: 'no_proxy',
    prepare: behindProxy('http'),
    base: ({ proxy }) => ({ http_proxy: proxy.url }),
    observe: throughProxy,
    rows: [
      [
        ['idp.example', '27.0.0.1'],
        ['served', 'GET'],
      ],
      [['idp.example', '127.0.0.1'], ['served']],
      ['idp.example, 127.0.0.1', ['served']],
    ],
  },
];
