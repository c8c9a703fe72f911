import { type Fields, isValues, type Values } from './field.ts';

/**
 * An alias such as `redis.host` names a member of a record that we do not have. This lifts that record's
 * members to dotted names at the top, where they are aliases or unknown fields like any other.
 */
export function liftNestedAliases(fields: Fields, input: Values): Values {
  const isGroup = (name: string) =>
    !Object.hasOwn(fields, name) &&
    Object.values(fields).some(({ aliases }) => aliases?.some((alias) => alias.startsWith(`${name}.`)));
  const groups = Object.keys(input).filter(
    (name) => (input[name] === null || isValues(input[name])) && isGroup(name),
  );
  if (groups.length === 0) return input;
  return Object.fromEntries(
    Object.entries(input).flatMap(([name, value]) =>
      groups.includes(name)
        ? Object.entries(value ?? {}).map(([member, item]) => [`${name}.${member}`, item])
        : [[name, value]],
    ),
  );
}
