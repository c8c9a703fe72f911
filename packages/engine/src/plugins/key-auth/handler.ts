import { consumers, nowInSeconds } from '../../entities/index.ts';
import { messageReply } from '../../http/index.ts';
import {
  type AccessResult,
  admitAnonymous,
  type Exchange,
  Parameters,
  type PluginContext,
  type PluginHandler,
} from '../../pipeline/index.ts';
import { apiKeys, type KeyAuthConfig } from './schema.ts';

const plugin = 'key-auth';

const MESSAGES = {
  credentials_missing: 'No API key found in request',
  key_repeated: 'Duplicate API key found',
  key_unknown: 'Invalid authentication credentials',
  key_expired: 'Invalid authentication credentials',
};

export function createKeyAuthHandler(config: KeyAuthConfig, { entities }: PluginContext): PluginHandler {
  const challenge = { 'WWW-Authenticate': `Key realm="${config.realm ?? 'kong'}"` };

  function refuse(exchange: Exchange, reason: keyof typeof MESSAGES): AccessResult {
    exchange.decision = { plugin, outcome: 'unauthorized', reason };
    return config.anonymous === null
      ? messageReply(401, MESSAGES[reason], challenge)
      : admitAnonymous(exchange, entities, config.anonymous, exchange.decision);
  }

  function check(exchange: Exchange, parameters: Parameters, name: string, key: string) {
    const [credential] = entities.findAll(apiKeys, 'key', key);
    const [consumer] = credential ? entities.findAll(consumers, 'id', credential.consumer.id) : [];
    // Repeated headers arrive joined by commas.
    if (!credential || !consumer)
      return refuse(exchange, key.includes(', ') ? 'key_repeated' : 'key_unknown');
    if (credential.ttl && credential.created_at + credential.ttl <= nowInSeconds())
      return refuse(exchange, 'key_expired');
    exchange.authenticate(consumer, credential.id);
    exchange.decision = {
      plugin,
      outcome: 'allowed',
      reason: 'key',
      subject: consumer.username ?? consumer.id,
    };
    if (!config.hide_credentials) return undefined;
    if (config.key_in_header) parameters.removeFromHead(name, 'header');
    if (config.key_in_query) parameters.removeFromHead(name, 'query');
    const mayBeInBody = config.key_in_body && exchange.request.hasBody;
    return mayBeInBody ? parameters.remove(name, 'body').then(() => undefined) : undefined;
  }

  async function searchBody(exchange: Exchange, parameters: Parameters): Promise<AccessResult> {
    for (const name of config.key_names) {
      const key = await parameters.body(name);
      if (key) return check(exchange, parameters, name, key);
    }
    return refuse(exchange, 'credentials_missing');
  }

  return {
    access(exchange) {
      const { request } = exchange;
      if (!config.run_on_preflight && request.method === 'OPTIONS') return undefined;
      if (config.anonymous !== null && exchange.credentialId !== null) return undefined;
      const parameters = new Parameters(exchange);
      for (const name of config.key_names) {
        const inHeader = config.key_in_header && parameters.header(name);
        if (inHeader) return check(exchange, parameters, name, inHeader);
        const [inQuery, another] = config.key_in_query
          ? new URLSearchParams(`&${request.query}`).getAll(name)
          : [];
        if (another !== undefined) return refuse(exchange, 'key_repeated');
        if (inQuery) return check(exchange, parameters, name, inQuery);
      }
      return config.key_in_body ? searchBody(exchange, parameters) : refuse(exchange, 'credentials_missing');
    },
  };
}
