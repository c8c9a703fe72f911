import type { ListenAddress } from '@gatehouse/engine/process';
import type { UiBackend } from './context.ts';

export function addresses({ adminApi }: UiBackend) {
  const proxy: Record<'http' | 'https', ListenAddress | null> = { http: null, https: null };
  return { admin: adminApi?.() ?? null, proxy };
}
