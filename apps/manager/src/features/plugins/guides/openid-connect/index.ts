import type { Guide } from '../guide.ts';
import { Presets } from './presets.tsx';
import { ProviderCheck } from './provider-check.tsx';
import { RedirectUris } from './redirect-uris.tsx';
import { risks } from './risks.ts';

export const openidConnectGuide: Guide = {
  Start: Presets,
  Finish: RedirectUris,
  Trial: ProviderCheck,
  // Kong's instructions for its Manager set it.
  alsoEssential: ['hide_credentials'],
  risks,
  check(read) {
    const blank = /<[\w-]+>/.exec(String(read('issuer')))?.[0];
    return blank ? [{ path: ['config', 'issuer'], message: `replace ${blank} with your own value` }] : [];
  },
};
