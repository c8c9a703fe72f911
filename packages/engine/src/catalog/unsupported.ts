import {
  isValues,
  type Path,
  type Problem,
  type Unsupported,
  type Validated,
  type Values,
} from '../schema/index.ts';

/** As text, because a form's values are not converted for fields that we do not declare. */
const OFF = ['null', 'false', 'off', ''];

function isHarmless(value: unknown, allowed: Unsupported[string]): boolean {
  if (allowed === 'any') return true;
  if (Array.isArray(value) && value.length === 0) return true;
  if (isValues(value))
    return value.enabled === false || Object.values(value).every((member) => isHarmless(member, []));
  return [...OFF, ...allowed.map(String)].includes(String(value ?? null));
}

/** Takes out Kong's fields that we lack, and names each one whose value asks for something. */
export function dropUnsupported(unsupported: Unsupported, input: Values, path: Path = []): Validated {
  const values = { ...input };
  const problems: Problem[] = [];
  for (const [name, allowed] of Object.entries(unsupported)) {
    if (!Object.hasOwn(values, name)) continue;
    if (!isHarmless(values[name], allowed)) {
      problems.push({
        path: [...path, name],
        message: 'Gatehouse does not support this field, so it must be null',
      });
    }
    delete values[name];
  }
  return { values, problems };
}
