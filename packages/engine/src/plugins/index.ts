import type { PluginDefinition } from '../pipeline/index.ts';
import { acl } from './acl/index.ts';
import { oauth2 } from './oauth2/index.ts';
import { openidConnect } from './openid-connect/index.ts';

export const bundledPlugins: readonly PluginDefinition[] = [openidConnect, oauth2, acl];
