import { request } from '../../support/index.ts';
import { type Case, UNSET } from '../support/case.ts';
import { cookieAttribute, cookieNames, outlast } from '../support/readers.ts';
import { JOHN } from '../support/scene.ts';

/** The request headers that make the gateway set each cookie, and its SameSite by default. */
const COOKIES = {
  authorization: { headers: { accept: '*/*' }, sameSite: null },
  session: { headers: JOHN, sameSite: 'Lax' },
};

function casesFor([cookie, { headers, sameSite }]): Case[] {
  const attribute = (suffix: string, name: string, rows: Case['rows']): Case => ({
    parameter: `${cookie}_cookie_${suffix}`,
    observe: async ({ call }) => cookieAttribute(await call({ headers }), name),
    rows,
  });
  return [
    {
      parameter: `${cookie}_cookie_name`,
      observe: async ({ call, login, resume, outcome }) => [
        cookieNames(await call({ headers })),
        await outcome(login()),
        await outcome(resume()),
      ],
      rows: [
        [UNSET, [[cookie], 'served', 'served']],
        ['mine', [['mine'], 'served', 'served']],
      ],
    },
    attribute('path', 'Path', [
      [UNSET, '/'],
      ['/app', '/app'],
    ]),
    attribute('domain', 'Domain', [
      [UNSET, null],
      ['app.example', 'app.example'],
    ]),
    attribute('httponly', 'HttpOnly', [
      [UNSET, true],
      [false, null],
    ]),
    attribute('samesite', 'SameSite', [
      [UNSET, sameSite],
      ['Strict', 'Strict'],
      ['None', 'None'],
      sameSite ? ['off', null] : ['Lax', 'Lax'],
    ]),
    {
      parameter: `${cookie}_cookie_secure`,
      aspect: 'over HTTP and HTTPS',
      async observe({ stage, url }) {
        const urls = [url, stage.gateway.proxyTlsUrl + new URL(url).pathname];
        return Promise.all(
          urls.map(async (target) => cookieAttribute(await request(target, { headers }), 'Secure')),
        );
      },
      rows: [
        [UNSET, [null, true]],
        [true, [true, true]],
        [false, [null, null]],
      ],
    },
  ];
}

export const cases: Case[] = [
  ...Object.entries(COOKIES).flatMap(casesFor),
  {
    parameter: 'authorization_cookie_lifetime',
    aspect: 'for a client that keeps the cookie longer',
    async observe({ startLogin, outcome }) {
      const start = await startLogin();
      const { location } = (await request(start.headers.location)).headers;
      await outlast(1);
      const cookie = start.headers['set-cookie'][0].split(';')[0];
      return [cookieAttribute(start, 'Max-Age'), await outcome(request(location, { headers: { cookie } }))];
    },
    rows: [
      [UNSET, ['600', 'served']],
      [1, ['1', '303 login_restarted']],
    ],
  },
  {
    parameter: 'session_cookie_maxsize',
    async observe({ realm, signIn, resume, browser, outcome }) {
      realm.claims.access = { padding: 'x'.repeat(3000) };
      await signIn();
      const sizes = browser.cookies.all().map(({ name, value }) => name.length + value.length);
      return [Math.ceil(Math.max(...sizes) / 100) * 100, await outcome(resume())];
    },
    rows: [
      [UNSET, [4000, 'served']],
      [1000, [1000, 'served']],
    ],
  },
];
