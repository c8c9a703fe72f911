import type { PluginDefinition } from '../pipeline/index.ts';
import { acl } from './acl/index.ts';
import { cors } from './cors/index.ts';
import { ipRestriction } from './ip-restriction/index.ts';
import { keyAuth } from './key-auth/index.ts';
import { oauth2 } from './oauth2/index.ts';
import { openidConnect } from './openid-connect/index.ts';
import { rateLimiting } from './rate-limiting/index.ts';
import { requestTermination } from './request-termination/index.ts';

export const bundledPlugins: readonly PluginDefinition[] = [
  openidConnect,
  oauth2,
  keyAuth,
  cors,
  ipRestriction,
  acl,
  rateLimiting,
  requestTermination,
];
