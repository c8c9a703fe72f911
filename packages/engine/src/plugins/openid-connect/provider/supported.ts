import { Refusal } from '../refusal.ts';
import type { Config, Parameter } from '../schema/index.ts';
import type { Metadata } from './documents.ts';

const sorted = (words: string) => words.split(' ').sort().join(' ');

/** The first of the values that a list in the discovery document lacks. An absent list rules nothing out. */
export function unsupportedValue(
  metadata: Metadata,
  list: string,
  values: readonly string[],
): string | undefined {
  const supported = metadata[list];
  if (!Array.isArray(supported)) return undefined;
  return values.find(
    (value) => !supported.some((entry) => typeof entry === 'string' && sorted(entry) === sorted(value)),
  );
}

export type Needs = Record<string, [parameter: Parameter, ...values: string[]]>;

/** With `verify_parameters`, refuses to use what discovery does not list. `needs` goes by the list's name. */
export function requireSupport(config: Config, metadata: Metadata, needs: Needs): void {
  if (!config.verify_parameters) return;
  for (const [list, [parameter, ...values]] of Object.entries(needs)) {
    const received = unsupportedValue(metadata, list, values);
    if (received === undefined) continue;
    const expected = `one of: ${(metadata[list] as unknown[]).join(', ')}`;
    throw new Refusal('parameter_unsupported', {
      parameter,
      expected,
      received,
      detail: `${list} lacks '${received}'.`,
    });
  }
}

export function scopesOf(config: Config): string[] {
  return (config.scopes ?? []).flatMap((entry) => entry.split(' ')).filter(Boolean);
}
