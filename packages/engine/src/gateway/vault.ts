import {
  type Fields,
  isValues,
  isVaultReference,
  mapFlagged,
  own,
  type Path,
  parseVaultReference,
  type Values,
  type VaultReference,
} from '../schema/index.ts';
import type { VaultFiles } from './vault-files.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Its message names the reference and the cause, never a value. */
export class UnresolvedReference extends Error {
  readonly parameter: string;

  constructor(parameter: string, reference: string, cause: string) {
    super(`${reference} cannot be resolved: ${cause}.`);
    this.parameter = parameter;
  }
}

function jsonMember(text: string, key: string): unknown {
  try {
    const parsed: unknown = JSON.parse(text);
    return isValues(parsed) ? own(parsed, key) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * What a workspace's `vault_prefixes` are compared with: the variable, or the first part of a file's path
 * spelled like one. Undefined for a malformed reference.
 */
export function variableOf(reference: string): string | undefined {
  const parsed = parseVaultReference(reference);
  if (typeof parsed === 'string') return undefined;
  const [first = '', next] = parsed.steps;
  return first.toUpperCase().replace(/\W/g, '_') + (parsed.vault === 'file' && next ? '_' : '');
}

/** The text that holds a value, and the member of its JSON if that is the value. Or why there is none. */
function sourceOf({ vault, steps }: VaultReference, environment: Environment, files: VaultFiles | undefined) {
  if (vault === 'env') {
    const [name = '', key] = steps;
    const text = environment[name];
    return text ? { name, text, key } : `the proxy's environment has no ${name}`;
  }
  if (!files) return 'GATEHOUSE_VAULT_DIR is not set';
  const path = steps.join('/');
  const { text, fault } = files.read(path);
  if (text !== undefined) return { name: path, text, key: undefined };
  const name = steps.slice(0, -1).join('/');
  const holder = name === '' ? undefined : files.read(name).text;
  return holder === undefined ? `${path} ${fault}` : { name, text: holder, key: steps.at(-1) };
}

function resolve(reference: string, parameter: string, environment: Environment, files?: VaultFiles): string {
  const unresolved = (cause: string) => new UnresolvedReference(parameter, reference, cause);
  const parsed = parseVaultReference(reference);
  const source = typeof parsed === 'string' ? parsed : sourceOf(parsed, environment, files);
  if (typeof source === 'string') throw unresolved(source);
  const { name, text, key } = source;
  if (key === undefined) return text;
  const member = jsonMember(text, key);
  if (typeof member === 'number' || (typeof member === 'string' && member !== '')) return String(member);
  throw unresolved(`${name} is not a JSON object with text under '${key}'`);
}

function mapReferences(fields: Fields, config: Values, replace: (reference: string, path: Path) => unknown) {
  return mapFlagged(fields, config, 'referenceable', (flagged, path) => {
    const walk = (value: unknown): unknown => {
      if (isVaultReference(value)) return replace(value, path);
      if (Array.isArray(value)) return value.map(walk);
      if (!isValues(value)) return value;
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, walk(item)]));
    };
    return walk(flagged);
  });
}

/** A copy of a configuration with values in place of its `{vault://…}` references. */
export function resolveReferences(
  fields: Fields,
  config: Values,
  environment: Environment,
  files?: VaultFiles,
): Values {
  return mapReferences(fields, config, (reference, path) =>
    resolve(reference, path.join('.'), environment, files),
  );
}

export function referencesIn(fields: Fields, config: Values): { reference: string; path: Path }[] {
  const found: { reference: string; path: Path }[] = [];
  mapReferences(fields, config, (reference, path) => found.push({ reference, path }));
  return found;
}
