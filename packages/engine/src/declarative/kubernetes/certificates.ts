import { at, buildList, buildMap, itemsOf, type Tree } from '../tree.ts';
import type { Resource, Resources } from './resources.ts';

/** The certificates of the Ingresses' `tls` sections, one for each Secret. */
export function translateCertificates(ingresses: readonly Resource[], resources: Resources): Tree[] {
  const hostsBySecret = new Map<Tree, { entries: Map<string, Tree>; hosts: Map<unknown, Tree> }>();
  for (const { tree, namespace } of ingresses) {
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
