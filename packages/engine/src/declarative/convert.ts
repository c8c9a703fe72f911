import {
  declaredName,
  type Field,
  type Fields,
  isVaultReference,
  own,
  type Path,
  type Values,
} from '../schema/index.ts';
import { extendPath, type Place } from './findings.ts';
import { isNull, itemsOf, membersOf, type Tree } from './tree.ts';

const DECIMAL = /^-?\d+(?:\.\d+)?$/;
/** Kong and decK read YAML 1.1, which has more ways to say it. */
const TRUE = /^(?:true|yes|y|on)$/i;
const FALSE = /^(?:false|no|n|off)$/i;

export function booleanOf({ text = '' }: Tree): boolean | undefined {
  return TRUE.test(text) ? true : FALSE.test(text) ? false : undefined;
}

const mapMembers = (tree: Tree, convert: (member: Tree, key: string) => unknown): Values =>
  Object.fromEntries(membersOf(tree).map(([key, member]) => [key, convert(member, key)]));

function plain(tree: Tree): unknown {
  return tree.members ? mapMembers(tree, plain) : (tree.items?.map(plain) ?? tree.value ?? null);
}

/** Without quotes, YAML reads `{vault://env/x}` as a record. */
function unquotedVaultReference({ members }: Tree): string | undefined {
  const [[key, value] = []] = members?.size === 1 ? members : [];
  return value && isNull(value) && isVaultReference(`{${key}}`) ? `{${key}}` : undefined;
}

/** Reads a value as its declared type. What does not convert is left for validation to name. */
function convertValue(field: Field, tree: Tree): unknown {
  if (isNull(tree)) return null;
  switch (field.type) {
    case 'string':
      return tree.text ?? unquotedVaultReference(tree) ?? plain(tree);
    case 'integer':
    case 'number':
      return DECIMAL.test(tree.text ?? '') ? Number(tree.text) : plain(tree);
    case 'boolean':
      return booleanOf(tree) ?? plain(tree);
    case 'array':
      // Kong writes an empty list as `{}`.
      return tree.members?.size === 0 ? [] : itemsOf(tree).map((item) => convertValue(field.elements, item));
    case 'map':
      return tree.members ? mapMembers(tree, (member) => convertValue(field.values, member)) : plain(tree);
    case 'record':
      return tree.members ? convertRecord(field.fields, tree) : plain(tree);
    case 'json':
    case 'foreign':
      return plain(tree);
  }
}

export function convertRecord(fields: Fields, tree: Tree, group = ''): Values {
  return mapMembers(tree, (member, key) => {
    const field = own(fields, declaredName(fields, group + key) ?? '');
    if (field) return convertValue(field, member);
    return member.members ? convertRecord(fields, member, `${group}${key}.`) : plain(member);
  });
}

/** Where the value at a validation problem's path was written, or else the nearest thing that holds it. */
export function locate(tree: Tree, path: Path, fields: Fields = {}): Place {
  const [step, ...rest] = path;
  if (step === undefined) return tree;
  if (typeof step === 'number') return locate(tree.items?.[step] ?? tree, rest, fields);
  const field = own(fields, step);
  const inner = field?.type === 'array' ? field.elements : field;
  for (const name of [step, ...(field?.aliases ?? [])]) {
    const nested = () =>
      name.split('.').reduce<Tree | undefined>((holder, key) => holder?.members?.get(key), tree);
    const member = tree.members?.get(name) ?? nested();
    if (member) return locate(member, rest, inner?.type === 'record' ? inner.fields : {});
  }
  return { file: tree.file, line: tree.line, path: path.reduce<string>(extendPath, tree.path) };
}
