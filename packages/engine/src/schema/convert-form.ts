import { declaredName, type Field, type Fields, isValues, type Values } from './field.ts';
import { exceedsInputLimits } from './input-limits.ts';
import { liftNestedAliases } from './nested-aliases.ts';

const DECIMAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** Gives a decoded form's strings their declared types. What does not convert is left for validation to name. */
export function convertForm(fields: Fields, input: Values): Values {
  return mapMembers(liftNestedAliases(fields, input), (value, key) => {
    const name = declaredName(fields, key);
    const field = name === undefined ? undefined : fields[name];
    return field ? convert(field, value) : value;
  });
}

function mapMembers(record: Values, replace: (value: unknown, key: string) => unknown): Values {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, replace(value, key)]));
}

function convert(field: Field, value: unknown): unknown {
  if (value === null) return null;
  switch (field.type) {
    case 'integer':
    case 'number':
      return typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
    case 'boolean':
      return value === 'true' || value === 'false' ? value === 'true' : value;
    case 'array':
      return (Array.isArray(value) ? value : [value]).map((item) => convert(field.elements, item));
    case 'map':
      return isValues(value) ? mapMembers(value, (item) => convert(field.values, item)) : value;
    case 'record':
      return isValues(value) ? convertForm(field.fields, value) : parseObject(value);
    case 'json':
      return parseObject(value);
    case 'string':
    case 'foreign':
      return value;
  }
}

/** Lets an uploaded JSON file, such as a JWK, stand for a record. */
function parseObject(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  try {
    const parsed: unknown = JSON.parse(value);
    return isValues(parsed) && !exceedsInputLimits(parsed) ? parsed : value;
  } catch {
    return value;
  }
}
