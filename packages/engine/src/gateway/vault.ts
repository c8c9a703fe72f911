import {
  type Fields,
  isValues,
  isVaultReference,
  mapFlagged,
  own,
  type Path,
  type Values,
} from '../schema/index.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

const REFERENCE = /^\{vault:\/\/([^/?]+)\/([^/?]+)(?:\/([^?]+))?(?:\?(.*))?\}$/;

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

/** The environment variable that a reference reads, if it is well-formed. */
export function variableOf(reference: string): string | undefined {
  const [, , name, , query] = REFERENCE.exec(reference) ?? [];
  const prefix = new URLSearchParams(query).get('prefix') ?? '';
  return name && (prefix + name).toUpperCase().replaceAll('-', '_');
}

function resolve(reference: string, parameter: string, environment: Environment): string {
  const unresolved = (cause: string) => new UnresolvedReference(parameter, reference, cause);
  const [, vault, , key] = REFERENCE.exec(reference) ?? [];
  const variable = variableOf(reference);
  if (variable === undefined) throw unresolved('expected the form {vault://env/name}');
  if (vault !== 'env') throw unresolved(`there is no vault named '${vault}'`);
  if (!/^\w+$/.test(variable)) throw unresolved('a name holds only letters, digits, dashes and underscores');
  if (variable.startsWith('GATEHOUSE_')) throw unresolved("the gateway's own settings cannot be referenced");
  const text = environment[variable];
  if (!text) throw unresolved(`the proxy's environment has no ${variable}`);
  if (key === undefined) return text;
  const member = jsonMember(text, key);
  if (typeof member === 'number' || (typeof member === 'string' && member !== '')) return String(member);
  throw unresolved(`${variable} is not a JSON object with text under '${key}'`);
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
export function resolveReferences(fields: Fields, config: Values, environment: Environment): Values {
  return mapReferences(fields, config, (reference, path) => resolve(reference, path.join('.'), environment));
}

export function referencesIn(fields: Fields, config: Values): { reference: string; path: Path }[] {
  const found: { reference: string; path: Path }[] = [];
  mapReferences(fields, config, (reference, path) => found.push({ reference, path }));
  return found;
}
