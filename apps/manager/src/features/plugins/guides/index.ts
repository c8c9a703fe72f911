import type { Guide, ReadConfig } from './guide.ts';
import { openidConnectGuide } from './openid-connect/index.ts';

const GUIDES: Readonly<Record<string, Guide>> = { 'openid-connect': openidConnectGuide };

export function guideFor(plugin: string): Guide {
  return GUIDES[plugin] ?? {};
}

/** By entry key. */
export function warningsFor(plugin: string, read: ReadConfig): Record<string, string> {
  const risks = Object.entries(guideFor(plugin).risks?.(read) ?? {});
  return Object.fromEntries(risks.flatMap(([name, text]) => (text ? [[`config.${name}`, text]] : [])));
}
