import { describePlace, type Findings } from '../findings.ts';
import { at, build, type Tree } from '../tree.ts';

export interface Resource {
  kind: string;
  namespace: string;
  name: string;
  tree: Tree;
}

/** The manifests, by kind, namespace and name. */
export class Resources {
  readonly findings: Findings;
  readonly #all = new Map<string, Resource>();

  constructor(findings: Findings) {
    this.findings = findings;
  }

  add(kind: string, tree: Tree): void {
    const { problems } = this.findings;
    const name = at(tree, 'metadata', 'name')?.text;
    const namespace =
      kind === 'KongClusterPlugin' ? '' : (at(tree, 'metadata', 'namespace')?.text ?? 'default');
    const earlier = this.find(kind, namespace, name ?? '');
    if (!name) problems.add({ ...(at(tree, 'metadata') ?? tree), path: 'metadata.name' }, 'expected a name');
    else if (earlier)
      problems.add(tree, `the ${kind} '${name}' is already at ${describePlace(earlier.tree)}`);
    else this.#all.set(`${kind} ${namespace} ${name}`, { kind, namespace, name, tree });
  }

  find(kind: string, namespace: string, name: string): Resource | undefined {
    return this.#all.get(`${kind} ${namespace} ${name}`);
  }

  ofKind(...kinds: string[]): Resource[] {
    return [...this.#all.values()].filter(({ kind }) => kinds.includes(kind));
  }

  /** The decoded entries of the Secret that `name` names, which must be among the manifests. */
  secret(namespace: string, name: Tree): { tree: Tree; entries: Map<string, Tree> } | undefined {
    const { problems } = this.findings;
    const { tree } = this.find('Secret', namespace, name.text ?? '') ?? {};
    if (!tree) return void problems.add(name, `there is no Secret '${namespace}/${name.text}' in the files`);
    const entries = new Map<string, Tree>();
    for (const [key, entry] of at(tree, 'data')?.members ?? []) {
      const text = fromBase64(entry.text ?? '');
      if (text === undefined)
        return void problems.add(entry, 'expected UTF-8 text in base64; plain text goes in stringData');
      entries.set(key, build(entry, text));
    }
    for (const [key, entry] of at(tree, 'stringData')?.members ?? []) entries.set(key, entry);
    return { tree, entries };
  }
}

function fromBase64(encoded: string): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.from(atob(encoded), 'latin1'));
  } catch {
    return undefined;
  }
}
