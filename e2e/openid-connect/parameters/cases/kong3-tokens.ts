import { type Case, UNSET } from '../support/case.ts';

const headerMapping = (direction: string, read): Case => ({
  parameter: `${direction}_headers`,
  observe: async ({ callAs }) => read(await callAs({ org: { name: 'acme', size: 3 } })),
  rows: [
    [UNSET, null],
    [[{ header: 'X-Org', path: ['org', 'name'] }], 'acme'],
    [[{ header: 'X-Org', path: ['org', 'size'] }], '3'],
  ],
});

const tokenParameter = (name: string, endpoint: string): Case => ({
  parameter: `${name}_token_param_name`,
  base: { introspect_jwt_tokens: true, logout_query_arg: 'logout', logout_revoke: true },
  async observe({ realm, signIn, resume }) {
    realm.script.introspect = () => ({ body: { active: true } });
    await signIn();
    await resume({ method: 'POST', suffix: '?logout' });
    return realm.requestsTo(endpoint)[0].form;
  },
  rows: [
    [UNSET, { token: '<access_token>', token_type_hint: 'access_token' }],
    ['jwt', { jwt: '<access_token>', token_type_hint: 'access_token' }],
  ],
});

export const cases: Case[] = [
  headerMapping('upstream', ({ body }) => body.headers['X-Org']),
  headerMapping('downstream', ({ headers }) => headers['x-org']),
  tokenParameter('introspection', 'introspect'),
  tokenParameter('revocation', 'revoke'),
  {
    parameter: 'bearer_token_header_name',
    async observe({ realm, call, outcome }) {
      const token = await realm.accessToken();
      const ways = [
        { authorization: `Bearer ${token}` },
        { 'x-token': token },
        { 'x-token': `Bearer ${token}` },
      ];
      return Promise.all(ways.map((headers) => outcome(call({ headers }))));
    },
    rows: [
      [UNSET, ['served', '401 credentials_missing', '401 credentials_missing']],
      ['X-Token', ['401 credentials_missing', 'served', 'served']],
    ],
  },
  {
    parameter: 'claims_forbidden',
    observe: ({ callAs, outcome }) => outcome(callAs({ act: { sub: 'jane' } })),
    rows: [
      [['nonce'], 'served'],
      [['nonce', 'act'], '403 claim_forbidden'],
    ],
  },
  {
    parameter: 'consumer_claims',
    prepare: ({ stage, id }) => stage.gateway.admin.create('/consumers', { username: id }).then(() => ({})),
    async observe({ id, callAs }) {
      const { status, body } = await callAs({ account: { name: id } });
      return body.headers?.['X-Consumer-Username'] ?? status;
    },
    rows: [
      [[['sub']], 403],
      [[['sub'], ['account', 'name']], '<id>'],
    ],
  },
  {
    parameter: 'using_pseudo_issuer',
    base: { jwks_endpoint: '<realm>/jwks' },
    observe: async ({ callAs, outcome, count }) => [await outcome(callAs()), count('discovery')],
    rows: [
      [UNSET, ['served', 1]],
      [true, ['served', 0]],
    ],
  },
];
