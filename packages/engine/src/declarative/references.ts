import { findEntityDefinition, relationsFrom } from '../catalog/index.ts';
import type { EntityDefinition } from '../entities/index.ts';
import { checks, type Values, withSuggestion } from '../schema/index.ts';
import type { Draft } from './drafts.ts';
import type { Findings } from './findings.ts';
import { referenceKeys } from './kinds.ts';
import { at, itemsOf, type Tree } from './tree.ts';

/** Suggestions compare a name with all the others, so a file full of mistakes gets only some. */
const MOST_SUGGESTIONS = 50;

/** The entities that will exist once the files are applied, for references to find. */
export class Referents {
  readonly #ids = new Map<string, Map<unknown, string>>();
  readonly #drafts = new Map<Draft, string>();
  readonly #findings: Findings;
  /** Ends the message about a dangling reference. Null when such references are not worth naming. */
  readonly #searched: string | null;

  constructor(findings: Findings, searched: string | null) {
    this.#findings = findings;
    this.#searched = searched;
  }

  add(definition: EntityDefinition, entity: Values, draft?: Draft): void {
    const id = String(entity.id);
    for (const key of ['id', ...referenceKeys(definition)]) {
      if (entity[key] != null) this.#index(definition, key).set(entity[key], id);
    }
    if (draft) this.#drafts.set(draft, id);
  }

  /** The draft's input with each reference as `{id}`. A faulty one gets an id that nothing has. */
  resolve({ definition, tree, input, parent }: Draft): Values {
    const resolved = { ...input };
    for (const { field, parent: target } of relationsFrom(definition)) {
      const written = at(tree, field);
      const named = written && this.#find(target, written);
      const above = parent?.field === field ? this.#drafts.get(parent.draft) : undefined;
      if (written && named && above && named !== above) {
        this.#findings.problems.add(
          written,
          `names another ${target.label} than the one it is written below`,
        );
      }
      if (above || written) resolved[field] = { id: above ?? named ?? crypto.randomUUID() };
    }
    for (const [name, { idsOf }] of Object.entries(definition.fields)) {
      const target = findEntityDefinition(idsOf ?? '');
      const listed = target && itemsOf(at(tree, name));
      if (target && listed?.length)
        resolved[name] = listed.map((item) => this.#find(target, item) ?? crypto.randomUUID());
    }
    return resolved;
  }

  #index({ kind }: EntityDefinition, key: string): Map<unknown, string> {
    const index = this.#ids.get(`${kind} ${key}`) ?? new Map();
    this.#ids.set(`${kind} ${key}`, index);
    return index;
  }

  #find(target: EntityDefinition, written: Tree): string | undefined {
    const { problems } = this.#findings;
    const usable = ['id', ...referenceKeys(target)];
    const keys = written.members ? usable.filter((key) => at(written, key)).slice(0, 1) : usable;
    const text = (written.members ? at(written, keys[0] ?? '') : written)?.text;
    if (text === undefined)
      return void problems.add(written, `expected a ${target.label}'s ${usable.join(' or ')}`);
    for (const key of keys) {
      const id = this.#index(target, key).get(key === 'id' ? text.toLowerCase() : text);
      if (id) return id;
    }
    if (this.#searched === null) return undefined;
    const suggest = !checks.isUuid(text) && problems.count < MOST_SUGGESTIONS;
    const names = suggest ? this.#index(target, usable[1] ?? 'id').keys() : [];
    const message = `there is no ${target.label} '${text}' ${this.#searched}`;
    return void problems.add(written, withSuggestion(message, text, [...names].map(String)));
  }
}
