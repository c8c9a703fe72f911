import type { Reply } from '../../http/index.ts';
import type { Exchange, PluginHandler } from '../../pipeline/index.ts';
import { exactOrigin, originTest } from './origins.ts';
import type { CorsConfig } from './schema.ts';

const PREFLIGHT_ANSWER: Reply = { status: 200 };
/** The service must not grant what the plugin withholds. */
const GRANTS = ['access-control-allow-origin', 'access-control-allow-credentials'];

export function createCorsHandler(config: CorsConfig): PluginHandler {
  const entries = config.origins ?? [];
  const anyOrigin = entries.length === 0 || entries.includes('*');
  const tests = anyOrigin ? [] : entries.map(originTest);
  const onlyOrigin = entries.length === 1 ? exactOrigin(entries[0] as string) : undefined;
  const varies = !anyOrigin || config.credentials || !config.allow_origin_absent;
  const [methods, headers, exposed] = [config.methods, config.headers, config.exposed_headers].map((list) =>
    list?.join(','),
  );

  function allowedOrigin(origin: string | undefined): string | undefined {
    if (origin === undefined) return config.allow_origin_absent ? (anyOrigin ? '*' : onlyOrigin) : undefined;
    if (anyOrigin) return config.credentials ? origin : '*';
    return tests.some((test) => test(origin)) ? origin : undefined;
  }

  function answerPreflight(exchange: Exchange): void {
    const allowedHeaders = headers || exchange.header('access-control-request-headers');
    if (allowedHeaders) exchange.addResponseHeader('Access-Control-Allow-Headers', allowedHeaders);
    if (methods) exchange.addResponseHeader('Access-Control-Allow-Methods', methods);
    if (config.max_age !== null) exchange.addResponseHeader('Access-Control-Max-Age', String(config.max_age));
    if (config.private_network && exchange.header('access-control-request-private-network') === 'true') {
      exchange.addResponseHeader('Access-Control-Allow-Private-Network', 'true');
    }
  }

  return {
    access(exchange) {
      const origin = exchange.header('origin');
      const isPreflight =
        exchange.request.method === 'OPTIONS' &&
        origin !== undefined &&
        exchange.header('access-control-request-method') !== undefined;
      if (isPreflight && config.preflight_continue) return undefined;
      const allowed = allowedOrigin(origin);
      exchange.withheldResponseHeaders = GRANTS;
      if (varies) exchange.addResponseHeader('Vary', 'Origin');
      if (allowed !== undefined) {
        exchange.addResponseHeader('Access-Control-Allow-Origin', allowed);
        if (config.credentials && allowed !== '*')
          exchange.addResponseHeader('Access-Control-Allow-Credentials', 'true');
        if (isPreflight) answerPreflight(exchange);
        else if (exposed) exchange.addResponseHeader('Access-Control-Expose-Headers', exposed);
      }
      if (!isPreflight) return undefined;
      exchange.decision =
        allowed === undefined
          ? {
              plugin: 'cors',
              outcome: 'forbidden',
              reason: 'origin_not_allowed',
              parameter: 'origins',
              expected: entries.join(', '),
              received: origin,
            }
          : { plugin: 'cors', outcome: 'answered', reason: 'preflight' };
      return PREFLIGHT_ANSWER;
    },
  };
}
