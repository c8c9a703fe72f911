import { basicCredentials, type NameAndSecret } from '../../../http/index.ts';
import type { Place } from '../../../pipeline/index.ts';
import type { Attempt } from '../attempt.ts';
import type { Credential, Identity } from '../identity.ts';
import { authMethodOf } from '../provider/clients.ts';
import { callersArguments, type Pairs } from '../provider/extra-arguments.ts';
import { tokenRequest } from '../provider/token-endpoint.ts';
import { outcomeOf, Refusal } from '../refusal.ts';
import { runGrant } from './grant.ts';

interface Found extends NameAndSecret {
  place: Place;
  hide(): Promise<void>;
}

async function find(
  { parameters }: Attempt,
  places: readonly Place[],
  names: [string, string],
): Promise<Found | undefined> {
  for (const place of places) {
    const carriers = place === 'header' ? ['authorization'] : names;
    const [first, second] = await Promise.all(
      carriers.map(async (name) => (await parameters.find(name, [place]))?.value),
    );
    const pair = place === 'header' ? basicCredentials(first) : { name: first, secret: second };
    if (!pair?.name || !pair.secret) continue;
    const hide = async () => {
      for (const name of carriers) await parameters.remove(name, place);
    };
    return { name: pair.name, secret: pair.secret, place, hide };
  }
  return undefined;
}

const findClient = (attempt: Attempt) =>
  find(attempt, attempt.config.client_credentials_param_type, ['client_id', 'client_secret']);

export async function findPassword(attempt: Attempt): Promise<Credential | undefined> {
  const user = await find(attempt, attempt.config.password_param_type, ['username', 'password']);
  if (!user) return undefined;
  // Basic credentials do not say whether they are a user's or a client's.
  const mayBeClient =
    user.place === 'header' &&
    attempt.instance.enabled.has('client_credentials') &&
    attempt.config.client_credentials_param_type.includes('header');
  return {
    async verify() {
      const asUser = await outcomeOf(passwordGrant(attempt, user));
      if (!(asUser instanceof Refusal)) return asUser;
      if (!mayBeClient || !['grant_refused', 'client_missing', 'client_rejected'].includes(asUser.reason))
        throw asUser;
      attempt.passedOver('password grant', asUser);
      const asClient = await outcomeOf(clientCredentialsGrant(attempt, user));
      if (!(asClient instanceof Refusal)) return asClient;
      throw asUser.reason === 'client_rejected' ? asUser : asClient;
    },
    hide: user.hide,
  };
}

export async function findClientCredentials(attempt: Attempt): Promise<Credential | undefined> {
  const client = await findClient(attempt);
  return client && { verify: () => clientCredentialsGrant(attempt, client), hide: client.hide };
}

async function passwordGrant(attempt: Attempt, { name, secret }: NameAndSecret): Promise<Identity> {
  const own: Pairs = [
    ['username', name],
    ['password', secret],
  ];
  const callers = await callersArguments(attempt, 'token_post');
  return runGrant(attempt, tokenRequest(attempt, 'password', attempt.requireClient(), own, callers));
}

/** RFC 6749 has clients encode both parts of Basic credentials. Many do not, so a "+" or a stray "%" stays as it is. */
function percentDecoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** The caller is the client here: the gateway only passes its credentials on. */
async function clientCredentialsGrant(attempt: Attempt, found: Found): Promise<Identity> {
  const { config, instance } = attempt;
  const decode = found.place === 'header' ? percentDecoded : String;
  const [name, secret] = [decode(found.name), decode(found.secret)];
  const client = { id: name, secret, isCallers: true };
  const usual = authMethodOf(config, client, 'token_endpoint', await instance.provider.discovery.metadata());
  const method = usual.startsWith('client_secret') ? usual : 'client_secret_basic';
  const request = tokenRequest(
    attempt,
    'client_credentials',
    client,
    [],
    await callersArguments(attempt, 'token_post'),
  );
  const identity = await runGrant(attempt, { ...request, method });
  // Only the caller could redeem a refresh token.
  return { ...identity, callingClientId: name, tokens: { ...identity.tokens, refresh: undefined } };
}
