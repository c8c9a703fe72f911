import { Document, Scalar, visit } from 'yaml';
import type { Values } from '../schema/index.ts';

/** What reading a file treats specially, even inside a value. An escape hides it. */
const NEEDS_ESCAPE = /\$(?=\{\{)|[\u00a0\ufeff“”‘’\x7f-\x9f\u2028\u2029]/g;

const escaped = (text: string) =>
  text.replace(NEEDS_ESCAPE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);

export function serialize(file: Values, format: 'yaml' | 'json'): string {
  if (format === 'json') return `${escaped(JSON.stringify(file, null, 2))}\n`;
  // With `compat`, words such as `off` are quoted for tools that read YAML 1.1.
  const document = new Document(file, { aliasDuplicateObjects: false, compat: 'yaml-1.1' });
  visit(document, {
    Scalar(_key, node) {
      const { value } = node;
      if (typeof value === 'string' && (escaped(value) !== value || value === '<<'))
        node.type = Scalar.QUOTE_DOUBLE;
    },
  });
  return escaped(document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }));
}
