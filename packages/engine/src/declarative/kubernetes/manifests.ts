import { findEntityDefinition } from '../../catalog/index.ts';
import type { Spent } from '../compose.ts';
import { collectDrafts, type Draft } from '../drafts.ts';
import type { Findings } from '../findings.ts';
import { at, buildList, buildMap, itemsOf, type Tree } from '../tree.ts';
import { translateConsumer } from './consumers.ts';
import { translateIngress } from './ingresses.ts';
import { translatePlugins } from './plugins.ts';
import { Resources } from './resources.ts';
import { Services } from './services.ts';

const READ = ['KongPlugin', 'KongClusterPlugin', 'KongConsumer', 'Service', 'Ingress', 'Secret'];
/** The groups whose other kinds would configure Kong, unlike a Deployment. */
const GATEWAY_GROUPS = /konghq\.com|gateway\.networking/;

export const isManifest = (document: Tree): boolean =>
  Boolean(at(document, 'apiVersion') ?? at(document, 'kind'));

function gather(documents: readonly Tree[], resources: Resources): void {
  const { problems, warnings } = resources.findings;
  for (const document of documents) {
    const kind = at(document, 'kind');
    const name = kind?.text ?? '';
    if (!kind) problems.add({ ...document, path: 'kind' }, 'expected the kind of this manifest');
    else if (name.endsWith('List')) gather(itemsOf(at(document, 'items')), resources);
    else if (READ.includes(name)) resources.add(name, document);
    else if (GATEWAY_GROUPS.test(at(document, 'apiVersion')?.text ?? '')) {
      problems.add(kind, `Gatehouse does not support the kind '${name}'`);
    } else warnings.add(kind, `the kind '${name}' is no gateway configuration, and is passed over`);
  }
}

/** The certificates of the Ingresses' `tls` sections, one for each Secret. */
function translateCertificates(resources: Resources): Tree[] {
  const hostsBySecret = new Map<Tree, { entries: Map<string, Tree>; hosts: Map<unknown, Tree> }>();
  for (const { tree, namespace } of resources.ofKind('Ingress')) {
    for (const section of itemsOf(at(tree, 'spec', 'tls'))) {
      const name = at(section, 'secretName');
      // An issuer in the cluster often writes that Secret.
      if (!name || !resources.find('Secret', namespace, name.text ?? '')) {
        resources.findings.warnings.add(
          section,
          'its Secret is not in the files, so no certificate is loaded',
        );
        continue;
      }
      const secret = resources.secret(namespace, name);
      if (!secret) continue;
      const found = hostsBySecret.get(secret.tree) ?? { entries: secret.entries, hosts: new Map() };
      for (const host of itemsOf(at(section, 'hosts'))) found.hosts.set(host.text, host);
      hostsBySecret.set(secret.tree, found);
    }
  }
  return [...hostsBySecret].map(([secret, { entries, hosts }]) =>
    buildMap(secret, {
      cert: entries.get('tls.crt'),
      key: entries.get('tls.key'),
      snis: buildList(secret, [...hosts.values()]),
    }),
  );
}

/** Turns manifests into the entities that Kong's ingress controller would make of them. */
export function readManifests(documents: readonly Tree[], spent: Spent, findings: Findings): Draft[] {
  const resources = new Resources(findings);
  gather(documents, resources);
  const services = new Services(resources);
  const routes = resources
    .ofKind('Ingress')
    .flatMap((ingress) => translateIngress(ingress, services, findings));
  const consumers = resources
    .ofKind('KongConsumer')
    .map((consumer) => translateConsumer(consumer, resources));
  const entities = [...services.all(), ...routes, ...consumers];

  const drafts: Draft[] = [];
  const conventions = { literalPaths: false, defaults: new Map(), pluginConfigs: new Map(), findings };
  const collect = (kind: string, tree: Tree, implied?: boolean) => {
    const definition = findEntityDefinition(kind);
    if (!definition) return findings.problems.add(tree, `Gatehouse does not support '${kind}'`);
    const index = drafts.length;
    collectDrafts(drafts, definition, tree, conventions);
    Object.assign(drafts[index] ?? {}, { implied });
  };
  for (const { kind, tree, implied } of entities) collect(kind, tree, implied);
  for (const tree of translatePlugins(entities, resources, spent)) collect('plugins', tree);
  for (const tree of translateCertificates(resources)) collect('certificates', tree);
  return drafts;
}
