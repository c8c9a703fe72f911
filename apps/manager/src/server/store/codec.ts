import { createHmac, hkdfSync } from 'node:crypto';
import { fieldsOf } from '@gatehouse/engine/catalog';
import { Sealer } from '@gatehouse/engine/crypto';
import type { Entity, EntityDefinition } from '@gatehouse/engine/entities';
import { mapFlagged, type Path, type Values } from '@gatehouse/engine/schema';

/**
 * The stored form of an entity. Secrets are lifted out and sealed together with their paths, so reading
 * does not depend on which fields a later release calls secret.
 */
interface Stored {
  values: Entity;
  secrets?: string;
}

/** Every stored form that has secrets contains this. */
export const SEALED_MARK = '"secrets":"';

export class Codec {
  readonly #checker: Sealer;
  readonly #sealer: Sealer;
  readonly #indexKey: Buffer;

  constructor(encryptionKey: string) {
    this.#checker = new Sealer(encryptionKey, 'key check');
    this.#sealer = new Sealer(encryptionKey, 'stored entities');
    this.#indexKey = Buffer.from(hkdfSync('sha256', encryptionKey, 'secret index', 'gatehouse store', 32));
  }

  encode(definition: EntityDefinition, entity: Entity): string {
    const secrets: [Path, unknown][] = [];
    const values = mapFlagged(fieldsOf(definition, entity), entity, 'secret', (value, path) => {
      secrets.push([path, value]);
      return null;
    });
    const sealed = secrets.length > 0 ? this.#sealer.seal(JSON.stringify(secrets)) : undefined;
    return JSON.stringify({ values, secrets: sealed });
  }

  decode(text: string): Entity {
    const { values, secrets } = JSON.parse(text) as Stored;
    if (secrets === undefined) return values;
    for (const [path, value] of JSON.parse(this.#open(secrets, values).toString()) as [Path, unknown][]) {
      const holder = path.slice(0, -1).reduce<Values>((record, step) => record[step] as Values, values);
      holder[String(path.at(-1))] = value;
    }
    return values;
  }

  /** The same stored form, under another key. */
  reseal(text: string, to: Codec): string {
    const { values, secrets } = JSON.parse(text) as Stored;
    return secrets === undefined
      ? text
      : JSON.stringify({ values, secrets: to.#sealer.seal(this.#open(secrets, values)) });
  }

  /** A value by which this key can be told from any other. */
  newKeyCheck(): string {
    return this.#checker.seal('ok');
  }

  passes(keyCheck: string): boolean {
    return this.#checker.open(keyCheck) !== undefined;
  }

  #open(secrets: string, { id }: Entity): Buffer {
    const opened = this.#sealer.open(secrets);
    if (!opened) throw new Error(`The stored secrets of entity ${id} do not decrypt`);
    return opened;
  }

  /** Stands for a secret in an index. Keyed, so that a stolen database does not confirm guesses. */
  blind(secret: string): string {
    return createHmac('sha256', this.#indexKey).update(secret).digest('base64url');
  }
}
