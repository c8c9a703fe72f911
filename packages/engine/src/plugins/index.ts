import type { PluginDefinition } from '../pipeline/index.ts';
import { acl } from './acl/index.ts';
import { openidConnect } from './openid-connect/index.ts';

export const bundledPlugins: readonly PluginDefinition[] = [openidConnect, acl];
