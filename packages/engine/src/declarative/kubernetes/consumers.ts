import { consumers } from '../../entities/index.ts';
import { own } from '../../schema/index.ts';
import { at, buildList, buildMap, expectMap, itemsOf, type Tree } from '../tree.ts';
import { readAnnotations, splitAtCommas } from './annotations.ts';
import type { Resource, Resources } from './resources.ts';
import type { Translated } from './services.ts';

const KEYS = ['apiVersion', 'kind', 'metadata', 'status', 'username', 'custom_id', 'credentials'];
const TYPE_KEY = 'kongCredType';
const COLLECTIONS = { 'key-auth': 'keyauth_credentials', acl: 'acls', oauth2: 'oauth2_credentials' };

function credentialOf(resources: Resources, namespace: string, name: Tree): [string, Tree] | undefined {
  const secret = resources.secret(namespace, name);
  if (!secret) return undefined;
  const { [TYPE_KEY]: typeEntry, redirect_uris: uris, ...fields } = Object.fromEntries(secret.entries);
  const type = at(secret.tree, 'metadata', 'labels', 'konghq.com/credential') ?? typeEntry;
  const collection = own(COLLECTIONS, type?.text ?? '');
  if (collection)
    return [collection, buildMap(secret.tree, { ...fields, redirect_uris: uris && splitAtCommas(uris) })];
  const message = type
    ? `Gatehouse does not support '${type.text}' credentials`
    : `the Secret has neither a konghq.com/credential label nor a ${TYPE_KEY}`;
  return void resources.findings.problems.add(type ?? name, message);
}

export function translateConsumer(consumer: Resource, resources: Resources): Translated {
  const { tree, namespace } = consumer;
  expectMap(tree, resources.findings, KEYS);
  const { fields, plugins } = readAnnotations(consumer, resources.findings);
  const credentials: Record<string, Tree> = {};
  for (const name of itemsOf(at(tree, 'credentials'))) {
    const [collection, credential] = credentialOf(resources, namespace, name) ?? [];
    if (collection && credential)
      credentials[collection] = buildList(name, [...itemsOf(credentials[collection]), credential]);
  }
  const [username, custom_id] = [at(tree, 'username'), at(tree, 'custom_id')];
  return {
    definition: consumers,
    tree: buildMap(tree, { username, custom_id, ...fields, ...credentials }),
    name: (username ?? custom_id)?.text ?? '',
    namespace,
    plugins,
  };
}
