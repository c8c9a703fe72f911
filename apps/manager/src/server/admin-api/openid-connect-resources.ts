import type { OpenidConnectService } from '../services.ts';
import type { Resource } from './call.ts';

export function openidConnectResources(service: OpenidConnectService): Resource[] {
  return [
    {
      path: '/openid-connect/issuers',
      methods: {
        GET: async (call) => call.page(await service.listIssuers(call.scope, call.pageQuery())),
        DELETE: async (call) => call.written(await service.removeIssuers(call.scope)),
      },
    },
    {
      // An issuer's URL may come escaped or as it is.
      path: '/openid-connect/issuers/:key{.+}',
      methods: {
        GET: async (call) => call.json(await service.getIssuer(call.scope, call.param('key'))),
        DELETE: async (call) => call.written(await service.removeIssuers(call.scope, call.param('key'))),
      },
    },
    {
      path: '/openid-connect/jwks',
      methods: {
        GET: async (call) => call.json({ keys: await service.publicKeys(call.scope) }),
        DELETE: async (call) => call.written(await service.rotateKeys(call.scope)),
      },
    },
  ];
}
