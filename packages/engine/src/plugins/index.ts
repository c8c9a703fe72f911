import type { PluginDefinition } from '../pipeline/index.ts';
import { acl } from './acl/index.ts';

export const bundledPlugins: readonly PluginDefinition[] = [acl];
