import { type Case, UNSET } from '../support/case.ts';

const NEEDS_STAFF = { groups_required: ['staff'] };
const ELSEWHERE = 'https://app.example/sorry';

/** What is read from a 401, a 403 and a 503, in that order. */
const inEachRefusal =
  (read) =>
  async ({ realm, call, callAs, callWith }) => {
    realm.script.introspect = () => ({ status: 500 });
    return [await call(), await callAs(), await callWith('opaque')].map(read);
  };

const destination = inEachRefusal(({ status, headers }) => headers.location ?? status);
const message = inEachRefusal(({ body }) => body.message);

const STATUSES = [401, 403, 503];
const MESSAGES = ['Unauthorized', 'Forbidden', 'Service unavailable'];

export const cases: Case[] = [
  ...['unauthorized', 'forbidden', 'unexpected'].map((kind, index) => ({
    parameter: `${kind}_redirect_uri`,
    base: NEEDS_STAFF,
    observe: destination,
    rows: [
      [UNSET, STATUSES],
      [[ELSEWHERE], STATUSES.with(index, ELSEWHERE)],
    ],
  })),
  ...['unauthorized', 'forbidden'].map((kind, index) => ({
    parameter: `${kind}_error_message`,
    base: NEEDS_STAFF,
    observe: message,
    rows: [
      [UNSET, MESSAGES],
      ['No entry', MESSAGES.with(index, 'No entry')],
    ],
  })),
  {
    parameter: 'display_errors',
    base: NEEDS_STAFF,
    observe: inEachRefusal(({ body }) => body.message.split(':')[0]),
    rows: [
      [UNSET, MESSAGES],
      [
        true,
        [
          'Unauthorized (credentials_missing',
          'Forbidden (group_missing',
          'Service unavailable (provider_error',
        ],
      ],
    ],
  },
  {
    parameter: 'expose_error_code',
    base: NEEDS_STAFF,
    observe: async ({ callAs }) =>
      [await callAs({ exp: 1000 }), await callAs()].map(({ headers }) => headers['www-authenticate']),
    rows: [
      [
        UNSET,
        [
          'Bearer realm="127.0.0.1", error="invalid_token"',
          'Bearer realm="127.0.0.1", error="insufficient_scope"',
        ],
      ],
      [false, ['Bearer realm="127.0.0.1"', 'Bearer realm="127.0.0.1"']],
    ],
  },
  {
    parameter: 'forbidden_destroy_session',
    base: { ...NEEDS_STAFF, search_user_info: true, cache_user_info: false },
    async observe({ realm, signIn, resume, outcome }) {
      const asMemberOf = (groups: string[], send) => {
        realm.claims.userinfo = { groups };
        return outcome(send());
      };
      return [
        await asMemberOf(['staff'], signIn),
        await asMemberOf([], resume),
        await asMemberOf(['staff'], resume),
      ];
    },
    rows: [
      [UNSET, ['served', '403 group_missing', '401 credentials_missing']],
      [false, ['served', '403 group_missing', 'served']],
    ],
  },
  {
    parameter: 'unauthorized_destroy_session',
    base: { introspect_jwt_tokens: true, cache_introspection: false },
    async observe({ realm, signIn, resume, outcome }) {
      const whileActive = (active: boolean, send) => {
        realm.claims.introspection = { active };
        return outcome(send());
      };
      return [
        await whileActive(true, signIn),
        await whileActive(false, resume),
        await whileActive(true, resume),
      ];
    },
    rows: [
      [UNSET, ['served', '401 token_inactive', '401 credentials_missing']],
      [false, ['served', '401 token_inactive', 'served']],
    ],
  },
];
