import { fieldsOf, validateEntity } from '../catalog/index.ts';
import type { Entity, EntityDefinition } from '../entities/index.ts';
import { type Fields, isValues, type Values } from '../schema/index.ts';
import { locate } from './convert.ts';
import type { Draft } from './drafts.ts';
import { describePlace, type Findings } from './findings.ts';
import { nameOf } from './kinds.ts';
import { keyText, uniqueKeys, type Wanted } from './match.ts';

export interface Candidate extends Wanted {
  draft: Draft;
  valid: boolean;
}

/** Validates a draft whose references are resolved. Like decK, it adds the selected tags. */
export function toCandidate(
  draft: Draft,
  resolved: Values,
  selectTags: readonly string[],
  findings: Findings,
) {
  const { definition, tree } = draft;
  const ownTags = resolved.tags ?? [];
  const tagged = selectTags.length > 0 && definition.fields.tags && Array.isArray(ownTags);
  const input = tagged ? { ...resolved, tags: [...new Set([...ownTags, ...selectTags])] } : resolved;
  const { values, problems } = validateEntity(definition, input);
  for (const { path, message } of problems) {
    findings.problems.add(locate(tree, path, fieldsOf(definition, input)), message);
  }
  return { draft, input, values, valid: problems.length === 0 } as Candidate;
}

/** The input with the stored value of each generated field that it leaves out, or undefined if there is none. */
function keepGenerated(fields: Fields, input: Values, stored: Values): Values | undefined {
  const kept: Values = {};
  for (const [name, field] of Object.entries(fields)) {
    const [given, before] = [input[name], stored[name]];
    if (field.managed || before == null) continue;
    if (field.generate && given == null) kept[name] = before;
    const inner =
      field.type === 'record' &&
      isValues(before) &&
      keepGenerated(field.fields, isValues(given) ? given : {}, before);
    if (inner) kept[name] = inner;
  }
  return Object.keys(kept).length > 0 ? { ...input, ...kept } : undefined;
}

/** The entity that a candidate becomes. Nothing that the gateway generated for its match is made anew. */
export function settle({ draft, input, values, match, valid }: Candidate, id: string): Entity {
  if (!match || !valid) return { ...values, id } as Entity;
  if (draft.implied) return match;
  const kept = keepGenerated(fieldsOf(draft.definition, input), input, match);
  const settled = kept ? validateEntity(draft.definition, kept).values : values;
  return { ...settled, id, created_at: input.created_at ?? match.created_at } as Entity;
}

/** Names each entity of the files that shares a unique key with an earlier one, or with one that stays. */
export function checkUnique(
  definition: EntityDefinition,
  settled: readonly { draft: Draft; entity: Entity }[],
  staying: readonly Entity[],
  { problems }: Findings,
): void {
  const all: { draft?: Draft; entity: Entity }[] = [...staying.map((entity) => ({ entity })), ...settled];
  const clashing = new Set<Draft>();
  for (const key of [['id'], ...uniqueKeys(definition)]) {
    const holders = new Map<string, (typeof all)[number]>();
    for (const { draft, entity } of all) {
      const text = keyText(entity, key);
      if (text === undefined) continue;
      const holder = holders.get(text);
      if (!holder) holders.set(text, { draft, entity });
      if (!holder || !draft || clashing.has(draft)) continue;
      clashing.add(draft);
      const other = holder.draft
        ? `the ${definition.label} at ${describePlace(holder.draft.tree)}`
        : `the existing ${definition.label} '${nameOf(definition, holder.entity)}'`;
      problems.add(
        locate(draft.tree, key.length === 1 ? key : []),
        `${other} has the same ${key.join(', ')}`,
      );
    }
  }
}
