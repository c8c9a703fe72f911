import { describeCertificate, type Entity, type EntityDefinition } from '@gatehouse/engine/entities';
import type { Codec } from './codec.ts';
import { keysOf, keyValue } from './keys.ts';

/** The columns that every entity table has. */
export interface Row {
  id: string;
  workspaceId: string;
  /** What a list sorted by name goes by. */
  label: string;
  search: string;
  tags: string;
  createdAt: number;
  /** Orders entities of the same age or label. */
  position: number;
  /** The revision that last changed it. */
  version: number;
  data: string;
}

export interface NewRow extends Row {
  /** By key name. */
  keys: Record<string, string | null>;
}

const SEARCHED_FIELDS = ['host', 'hosts', 'path', 'paths', 'tags'];
const LONGEST_LABEL = 100;
const STAND_INS: Readonly<Record<string, string>> = { '%': '\u0001', _: '\u0002', '\\': '\u0003' };

/** Text that LIKE matches literally and in any case, on every database. */
export function searchable(text: string): string {
  return text.toLowerCase().replace(/[%_\\\0\p{Surrogate}]/gu, (found) => STAND_INS[found] ?? '\ufffd');
}

/** In hex, because tags differ by case and SQLite's LIKE does not. */
export function tagMark(tag: string): string {
  return `,${Buffer.from(tag).toString('hex')},`;
}

function textsOf(definition: EntityDefinition, entity: Entity, names: readonly string[]): string[] {
  return [...new Set(names)]
    .filter((name) => !definition.fields[name]?.secret)
    .flatMap((name) => entity[name])
    .filter((value) => typeof value === 'string');
}

export function toRow(
  codec: Codec,
  definition: EntityDefinition,
  entity: Entity,
  place: Pick<Row, 'workspaceId' | 'position' | 'version'>,
): NewRow {
  const names = textsOf(definition, { ...entity, ...describeCertificate(entity.cert) }, [
    'name',
    ...definition.unique.flat(),
  ]);
  const keys = keysOf(definition).map((key) => [key.name, keyValue(codec, definition, key, entity)]);
  return {
    ...place,
    id: entity.id,
    label: searchable((names[0] ?? '').slice(0, LONGEST_LABEL)),
    search: searchable([...names, ...textsOf(definition, entity, SEARCHED_FIELDS)].join('\n')),
    tags: textsOf(definition, entity, ['tags']).map(tagMark).join(''),
    createdAt: entity.created_at,
    data: codec.encode(definition, entity),
    keys: Object.fromEntries(keys),
  };
}
