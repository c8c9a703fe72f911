import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, type YAMLMap } from 'yaml';
import { composeWithinLimits, OverLimit, type Spent, TOO_DEEP } from './compose.ts';
import { extendPath, type Findings, type Place } from './findings.ts';
import { FILE_LIMITS, inMebibytes } from './limits/index.ts';
import { itemsOf, type Tree } from './tree.ts';

const BYTES_PER_VALUE = 16;

export interface Origin {
  /** The place to blame for a line of the text. */
  placeOf(line: number): Place;
  spent: Spent;
  findings: Findings;
}

/** An alias shares its anchor's tree, so only the accounts grow with each use. */
function treeOf(root: Node, placeAt: (offset: number) => Place, { spent, findings: { problems } }: Origin) {
  const anchors = new Map<string, { tree: Tree; bytes: number; height: number }>();
  let deepest = 0;

  function read(node: unknown, path: string, offset: number, depth: number): Tree {
    const { file, line, path: base } = placeAt(offset);
    const tree: Tree = { file, line, path: path || base };
    const [bytesBefore, deepestBefore] = [spent.expandedBytes, deepest];
    deepest = depth;
    spent.expandedBytes += BYTES_PER_VALUE;
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) problems.addAsCause(tree, `the alias *${node.source} has no complete anchor before it`);
      Object.assign(tree, anchor?.tree, { ...tree });
      spent.expandedBytes += anchor?.bytes ?? 0;
      deepest += anchor?.height ?? 0;
    } else if (isScalar(node) && node.value !== null) {
      tree.value = node.value as Tree['value'];
      tree.text = node.source ?? String(node.value);
      spent.expandedBytes += tree.text.length;
    } else if (isSeq(node)) {
      tree.items = node.items.map((item, index) =>
        read(item, extendPath(tree.path, index), (item as Node).range?.[0] ?? offset, depth + 1),
      );
    } else if (isMap(node)) tree.members = readMembers(node, tree, offset, depth + 1);

    if (deepest > FILE_LIMITS.depth) throw new OverLimit(TOO_DEEP, offset);
    if (spent.expandedBytes > FILE_LIMITS.expandedBytes) {
      throw new OverLimit(`aliases expand the files past ${inMebibytes(FILE_LIMITS.expandedBytes)}`, offset);
    }
    const name = (node as Node | null)?.anchor;
    if (name) anchors.set(name, { tree, bytes: spent.expandedBytes - bytesBefore, height: deepest - depth });
    deepest = Math.max(deepest, deepestBefore);
    return tree;
  }

  function readMembers({ items }: YAMLMap, map: Tree, offset: number, depth: number) {
    const members = new Map<string, Tree>();
    const merged: Tree[] = [];
    for (const { key, value } of items) {
      const keyOffset = (key as Node | null)?.range?.[0] ?? offset;
      const keyTree = read(key, map.path, keyOffset, depth);
      const name = keyTree.text;
      const member = read(value, extendPath(map.path, name ?? '?'), keyOffset, depth);
      const earlier = name === undefined ? undefined : members.get(name);
      if (name === undefined) problems.add(keyTree, 'a key must be plain text');
      else if (name === '<<' && isScalar(key) && key.type === 'PLAIN') merged.push(member);
      else if (earlier) problems.add(member, `this key is given twice, first on line ${earlier.line}`);
      else members.set(name, member);
    }
    for (const source of merged.flatMap(itemsOf)) {
      if (!source.members) problems.add(source, 'a merge key takes a record, or a list of records');
      for (const [name, member] of source.members ?? []) if (!members.has(name)) members.set(name, member);
    }
    return members;
  }

  return read(root, '', root.range?.[0] ?? 0, 0);
}

/** The documents of a YAML or JSON text. Undefined when it does not parse. */
export function parseDocuments(text: string, origin: Origin): Tree[] | undefined {
  const { problems } = origin.findings;
  const lineCounter = new LineCounter();
  const placeAt = (offset: number) => origin.placeOf(lineCounter.linePos(offset).line);
  const trees: Tree[] = [];
  const faultyLines = new Set<number>();
  try {
    for (const document of composeWithinLimits(text, lineCounter, origin.spent)) {
      const unknownTags = document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
      for (const { pos, message, code } of [...document.errors, ...unknownTags]) {
        const place = placeAt(pos[0]);
        // The parser's own text would repeat the value, which may be a secret.
        const cause =
          code === 'TAG_RESOLVE_FAILED' ? 'a value that starts with ! needs quotes' : message.split(': "')[0];
        if (!faultyLines.has(place.line)) problems.add(place, `not valid YAML or JSON: ${cause}`);
        faultyLines.add(place.line);
      }
      if (faultyLines.size === 0 && document.contents) trees.push(treeOf(document.contents, placeAt, origin));
    }
  } catch (error) {
    if (!(error instanceof OverLimit)) throw error;
    problems.add(placeAt(error.offset), error.message);
    return undefined;
  }
  return faultyLines.size === 0 ? trees : undefined;
}
