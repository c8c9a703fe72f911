import { createHash, randomUUID } from 'node:crypto';
import type { Entity, EntityDefinition } from '../entities/index.ts';
import { own, type Values } from '../schema/index.ts';

/** A draft on its way to an entity. */
export interface Wanted {
  /** What the file gives, with references as ids. */
  input: Values;
  /** The same after validation, with defaults and generated values. */
  values: Values;
  /** The stored entity that it stands for. */
  match?: Entity;
}

/** What makes two entities without a name the same one, where that is not their required fields. */
const LIKENESS: Readonly<Record<string, readonly string[]>> = {
  services: ['protocol', 'host', 'port', 'path'],
  routes: ['service', 'paths', 'hosts', 'methods', 'headers', 'snis'],
};

const textOf = (values: Values, names: readonly string[]) =>
  JSON.stringify(names.map((name) => values[name] ?? null));

const fieldNames = (
  { fields }: EntityDefinition,
  keep: (field: EntityDefinition['fields'][string]) => unknown,
) => Object.entries(fields).flatMap(([name, field]) => (keep(field) ? name : []));

const likenessOf = (definition: EntityDefinition) =>
  own(LIKENESS, definition.kind) ??
  fieldNames(definition, (field) => field.required && field.default === undefined);

/** The sets of fields that no two entities share, apart from the id. */
export const uniqueKeys = ({ unique, identity }: EntityDefinition) =>
  identity ? [...unique, identity] : unique;

/** Undefined when none of the key's fields is set. */
export const keyText = (values: Values, key: readonly string[]): string | undefined =>
  key.some((name) => values[name] != null) ? textOf(values, key) : undefined;

/** Whether the file decides the key. It may follow from other fields, as a certificate's digest does. */
const gives = ({ fields }: EntityDefinition, { input, values }: Wanted, key: readonly string[]) =>
  key.some((name) => (fields[name]?.generate ? input : values)[name] != null);

const givenKey = (definition: EntityDefinition, wanted: Wanted) =>
  uniqueKeys(definition).find((key) => gives(definition, wanted, key));

/**
 * Pairs each wanted entity with a stored one: by id, then by a unique key. One that has neither is paired
 * with a stored one that has no name either: an equal one, or else one that is alike.
 */
export function matchStored(
  definition: EntityDefinition,
  wanted: readonly Wanted[],
  stored: readonly Entity[],
  isSelected: (entity: Entity) => boolean,
): void {
  const free = new Set(stored);
  const pair = (seekers: readonly Wanted[], key: readonly string[], eligible = (_entity: Entity) => true) => {
    const unmatched = seekers.filter(({ match }) => !match);
    if (unmatched.length === 0) return;
    const index = new Map<string, Entity[]>();
    for (const entity of [...free].filter(eligible).reverse()) {
      const text = textOf(entity, key);
      if (!index.get(text)?.push(entity)) index.set(text, [entity]);
    }
    for (const seeker of unmatched) {
      seeker.match = index.get(textOf(seeker.values, key))?.pop();
      if (seeker.match) free.delete(seeker.match);
    }
  };
  for (const key of [['id'], ...uniqueKeys(definition)]) {
    pair(
      wanted.filter((one) => gives(definition, one, key)),
      key,
    );
  }

  const nameless = wanted.filter((one) => one.input.id == null && !givenKey(definition, one));
  const names = definition.unique.flat().filter((name) => !definition.fields[name]?.generate);
  const eligible = (entity: Entity) => isSelected(entity) && keyText(entity, names) === undefined;
  pair(
    nameless,
    fieldNames(definition, (field) => !field.generate),
    eligible,
  );
  pair(nameless, likenessOf(definition), eligible);
}

/** A UUIDv5 of what identifies a new entity, so that gateways which load the same file agree on its id. */
export function deriveId(namespace: string, definition: EntityDefinition, wanted: Wanted): string {
  const key = givenKey(definition, wanted) ?? likenessOf(definition);
  // An id is shown freely, and would confirm a guess at the secret.
  if (key.some((name) => definition.fields[name]?.secret)) return randomUUID();
  const name = JSON.stringify([namespace, definition.kind, key, textOf(wanted.values, key)]);
  const hash = createHash('sha1').update(Buffer.alloc(16)).update(name).digest();
  hash.writeUInt8((hash.readUInt8(6) & 0x0f) | 0x50, 6);
  hash.writeUInt8((hash.readUInt8(8) & 0x3f) | 0x80, 8);
  return hash.toString('hex', 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
