import type { Field, Fields, Limits } from '@gatehouse/engine/schema';
import { code, groupBy, linkToHeading, plain, table } from './markdown.ts';

const GROUPS_WITHOUT_CONTENTS = 6;

function range({ min, max }: Limits): string {
  if (min === undefined) return max === undefined ? '' : `, at most ${max}`;
  return max === undefined ? `, at least ${min}` : `, ${min} to ${max}`;
}

function typeOf(field: Field): string {
  switch (field.type) {
    case 'string':
      return field.oneOf?.map(code).join(', ') ?? 'string';
    case 'integer':
    case 'number':
      return field.type + range(field);
    case 'array':
      return `list of ${typeOf(field.elements)}${field.commaSeparated ? ', or one with commas' : ''}`;
    case 'map':
      return `map of ${typeOf(field.values)}`;
    case 'json':
      return 'JSON object';
    case 'foreign':
      return `one of the ${code(field.reference)}`;
    case 'boolean':
    case 'record':
      return field.type;
  }
}

function defaultOf(field: Field): string {
  if (field.generate) return 'generated';
  if (field.default === undefined) return field.required && field.type !== 'record' ? '**required**' : '';
  return [field.default]
    .flat()
    .map((value) => code(typeof value === 'string' ? value : JSON.stringify(value)))
    .join(', ');
}

function meaningOf({ help = '', secret, referenceable, clearable, aliases = [] }: Field): string {
  const notes = [
    secret && '*Secret.*',
    referenceable && '*Vault.*',
    clearable && '*Clearable.*',
    aliases.length > 0 && `Also accepted as ${aliases.map(code).join(', ')}.`,
  ];
  return [plain(help), ...notes].filter(Boolean).join(' ');
}

function rowsOf(name: string, field: Field): string[][] {
  const [inner, prefix] = field.type === 'array' ? [field.elements, `${name}[]`] : [field, name];
  const members = inner.type === 'record' ? Object.entries(inner.fields) : [];
  return [
    [code(name), typeOf(field), defaultOf(field), meaningOf(field)],
    ...members.flatMap(([member, declaration]) => rowsOf(`${prefix}.${member}`, declaration)),
  ];
}

/** One table for each group of fields, under headings of the given depth. */
export function fieldTables(fields: Fields, depth: number): string[] {
  const settable = Object.entries(fields).filter(([, field]) => !field.managed);
  const groups = groupBy(settable, ([, field]) => field.group ?? '');
  const contents =
    groups.length > GROUPS_WITHOUT_CONTENTS ? groups.map(([group]) => linkToHeading(group)) : [];
  return [
    contents.join(' · '),
    ...groups.flatMap(([group, members]) => [
      group && `${'#'.repeat(depth)} ${group}`,
      table(
        ['Name', 'Type', 'Default', 'Meaning'],
        members.flatMap(([name, field]) => rowsOf(name, field)),
      ),
    ]),
  ];
}
