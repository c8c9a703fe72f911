import type { Values } from './field.ts';
import type { Path, Problem } from './problem.ts';
import type { Validated } from './validate.ts';

const HIGHEST_INDEX = 1000;
const MOST_STEPS = 16;

/** A member's name, a one-based index, or null for "append". */
type Step = string | number | null;

/** All that a form says about one place. Maps, so that no name can reach a prototype. */
class Place {
  readonly members = new Map<string, Place>();
  readonly indexed = new Map<number, Place>();
  readonly appended: Place[] = [];
  readonly values: string[] = [];

  at(step: Step): Place {
    const known = typeof step === 'string' ? this.members.get(step) : this.indexed.get(step ?? 0);
    if (known) return known;
    const place = new Place();
    if (step === null) this.appended.push(place);
    else if (typeof step === 'string') this.members.set(step, place);
    else this.indexed.set(step, place);
    return place;
  }
}

/**
 * Builds records and arrays from a form's pairs as Kong does: dots nest; repeated keys, `a[]` and `a[1]`
 * make arrays; an empty value is null. `a[b.c]` names a member with a dot. The leaves stay strings.
 */
export function decodeForm(pairs: Iterable<readonly [string, string]>): Validated {
  const root = new Place();
  const problems: Problem[] = [];
  for (const [key, value] of pairs) {
    const steps = parseKey(key);
    if (typeof steps === 'string') problems.push({ path: [key], message: steps });
    else steps.reduce((place, step) => place.at(step), root).values.push(value);
  }
  return { values: buildRecord(root, [], problems), problems };
}

/** The steps of a key, or what is wrong with it. */
function parseKey(key: string): Step[] | string {
  const steps: Step[] = [];
  const pattern = /\.([^.[\]]+)|\[([^[\]]*)\]/y;
  const text = `.${key}`;
  while (pattern.lastIndex < text.length) {
    const [found, name, bracketed = ''] = pattern.exec(text) ?? [];
    if (!found) return 'expected a field name such as a, a.b, a[] or a[1]';
    if (steps.length === MOST_STEPS) return `a field name has at most ${MOST_STEPS} parts`;
    const index = /^-?\d+$/.test(bracketed) ? Number(bracketed) : undefined;
    if (index !== undefined && (index < 1 || index > HIGHEST_INDEX)) {
      return `an index should be between 1 and ${HIGHEST_INDEX}`;
    }
    steps.push(name ?? index ?? (bracketed || null));
  }
  return steps;
}

function buildRecord({ members }: Place, path: Path, problems: Problem[]): Values {
  return Object.fromEntries(
    [...members].map(([name, place]) => [name, build(place, [...path, name], problems)]),
  );
}

function build(place: Place, path: Path, problems: Problem[]): unknown {
  const indexed = [...place.indexed].sort(([left], [right]) => left - right).map(([, item]) => item);
  const items = [...indexed, ...place.appended];
  const values = place.values.map((value) => value || null);
  if (place.members.size > 0) {
    if (items.length + values.length > 0)
      problems.push({ path, message: 'is given both a value and fields' });
    return buildRecord(place, path, problems);
  }
  if (items.length === 0) return values.length === 1 ? values[0] : values;
  const list = [...items.map((item, index) => build(item, [...path, index], problems)), ...values];
  // A lone `a[]=` is the only way for a form to say "an empty array".
  return list.length === 1 && list[0] === null ? [] : list;
}
