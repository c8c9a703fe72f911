import { withSuggestion } from '../../schema/index.ts';
import type { Findings } from '../findings.ts';
import { at, build, buildList, buildMap, type Members, membersOf, type Tree } from '../tree.ts';
import type { Resource } from './resources.ts';

const PREFIX = 'konghq.com/';
const HEADER_PREFIX = 'headers.';
const LISTS = ['plugins', 'tags', 'protocols', 'methods', 'snis', 'host-aliases'];

/** Each sets the field of the same name, with underscores. */
const KNOWN: Readonly<Record<string, readonly string[]>> = {
  Service: ['protocol', 'path', 'retries', 'connect-timeout', 'read-timeout', 'write-timeout', 'tls-verify'],
  Ingress: [
    ...['strip-path', 'preserve-host', 'protocols', 'methods', 'snis', 'host-aliases', 'regex-priority'],
    ...['https-redirect-status-code', 'request-buffering', 'response-buffering', 'path-handling'],
  ],
};

export function splitAtCommas(annotation: Tree): Tree {
  const parts = annotation.text?.split(',').map((part) => part.trim());
  return parts
    ? buildList(
        annotation,
        parts.filter(Boolean).map((part) => build(annotation, part)),
      )
    : annotation;
}

export const annotationsOf = ({ tree }: Resource) => at(tree, 'metadata', 'annotations');

export const hasKongAnnotations = (resource: Resource): boolean =>
  membersOf(annotationsOf(resource)).some(([name]) => name.includes('konghq.com'));

export interface Annotated {
  fields: Members;
  /** The names of KongPlugins and KongClusterPlugins. */
  plugins: Tree[];
}

/** One of Kong's annotations that has no equivalent here is refused, since it may guard the route. */
export function readAnnotations(resource: Resource, findings: Findings): Annotated {
  const known = ['plugins', 'tags', ...(KNOWN[resource.kind] ?? [])];
  const annotated: Annotated = { fields: {}, plugins: [] };
  const headers: Members = {};
  const annotations = annotationsOf(resource);
  if (annotations && !annotations.members) findings.problems.add(annotations, 'expected a record');
  for (const [key, annotation] of membersOf(annotations)) {
    if (!key.includes('konghq.com')) continue;
    const name = key === 'plugins.konghq.com' ? 'plugins' : key.replace(PREFIX, '');
    const value = LISTS.includes(name) ? splitAtCommas(annotation) : annotation;
    if (name === 'plugins' && value.items) annotated.plugins.push(...value.items);
    else if (name === 'plugins') findings.problems.add(annotation, 'expected names with commas between them');
    else if (known.includes(name)) annotated.fields[name.replaceAll('-', '_')] = value;
    else if (resource.kind === 'Ingress' && name.startsWith(HEADER_PREFIX)) {
      headers[name.slice(HEADER_PREFIX.length)] = splitAtCommas(annotation);
      annotated.fields.headers = buildMap(annotation, headers);
    } else {
      const message = `Gatehouse does not support this annotation on a ${resource.kind}`;
      findings.problems.add(annotation, withSuggestion(message, name, known));
    }
  }
  return annotated;
}
