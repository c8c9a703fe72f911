import type { Attempt } from '../attempt.ts';
import type { Credential } from '../identity.ts';
import { callersArguments } from '../provider/extra-arguments.ts';
import { tokenRequest } from '../provider/token-endpoint.ts';
import { runGrant } from './grant.ts';

export async function findRefreshToken(attempt: Attempt): Promise<Credential | undefined> {
  const { config, parameters } = attempt;
  const name = config.refresh_token_param_name;
  const found = name === null ? undefined : await parameters.find(name, config.refresh_token_param_type);
  if (name === null || !found?.value) return undefined;
  return {
    async verify() {
      const callers = await callersArguments(attempt, 'token_post');
      const request = tokenRequest(
        attempt,
        'refresh_token',
        attempt.requireClient(),
        [['refresh_token', found.value]],
        callers,
      );
      const identity = await runGrant(attempt, request);
      return { ...identity, tokens: { ...identity.tokens, refresh: identity.tokens.refresh ?? found.value } };
    },
    hide: () => parameters.remove(name, found.place),
  };
}
