import { type Case, UNSET } from '../support/case.ts';

export const cases: Case[] = [
  {
    parameter: 'backchannel_logout_uri_suffix',
    observe: ({ call, outcome }) => outcome(call({ suffix: '/bye', form: { logout_token: 'x' } })),
    rows: [
      [UNSET, '401 credentials_missing'],
      ['/bye', '400 logout_token_invalid'],
    ],
  },
  {
    parameter: 'frontchannel_logout_uri_suffix',
    async observe({ signIn, resume, outcome }) {
      await signIn();
      return [await outcome(resume({ suffix: '/bye' })), await outcome(resume())];
    },
    rows: [
      [UNSET, ['served', 'served']],
      ['/bye', ['200 logged_out', '401 credentials_missing']],
    ],
  },
];
