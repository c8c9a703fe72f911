import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { isValues, own } from '../schema/index.ts';

/**
 * Finds and cuts out top-level parameters. It works on Latin-1 text, one character a byte, so that
 * whatever is not cut reaches the service exactly as it was sent.
 */
export interface BodyFormat {
  read(text: string, name: string): string | undefined;
  remove(text: string, name: string): string;
}

const fromUtf8 = (latin1: string) => Buffer.from(latin1, 'latin1').toString();
const toUtf8 = (text: string) => Buffer.from(text).toString('latin1');

// The leading "&" keeps URLSearchParams from dropping a leading "?".
const formValue = (text: string, name: string) =>
  new URLSearchParams(`&${fromUtf8(text)}`).get(name) ?? undefined;

export const urlEncoded: BodyFormat = {
  read: formValue,
  remove: (text, name) =>
    text
      .split('&')
      .filter((pair) => formValue(pair, name) === undefined)
      .join('&'),
};

const json: BodyFormat = {
  read(text, name) {
    try {
      const parsed: unknown = JSON.parse(fromUtf8(text));
      const value = isValues(parsed) ? own(parsed, name) : undefined;
      return typeof value === 'string' || typeof value === 'number' || value === true
        ? String(value)
        : undefined;
    } catch {
      return undefined;
    }
  },
  remove(text, name) {
    const root = parseTree(text);
    const members = root?.children ?? [];
    const [first, last] = [members[0], members.at(-1)];
    if (!root || !first || !last || !findNodeAtLocation(root, [toUtf8(name)])) return text;
    const kept = members
      .filter((member) => member.children?.[0]?.value !== toUtf8(name))
      .map((member) => text.slice(member.offset, member.offset + member.length));
    return text.slice(0, first.offset) + kept.join(',') + text.slice(last.offset + last.length);
  },
};

function multipart(boundary: string): BodyFormat {
  const delimiter = `\r\n--${boundary}`;
  const split = (text: string) => `\r\n${text}`.split(delimiter);
  const partValue = (part: string, name: string) => {
    const headersEnd = part.indexOf('\r\n\r\n');
    const headers = part.slice(0, Math.max(headersEnd, 0));
    const named =
      /\r\ncontent-disposition:\s*form-data;\s*name=(?:"([^"]*)"|([^;\s]+))[ \t]*(?:\r\n|$)/i.exec(headers);
    return named && (named[1] ?? named[2]) === toUtf8(name)
      ? fromUtf8(part.slice(headersEnd + 4))
      : undefined;
  };
  return {
    read: (text, name) =>
      split(text)
        .slice(1, -1)
        .map((part) => partValue(part, name))
        .find((value) => value !== undefined),
    remove: (text, name) =>
      split(text)
        .filter(
          (part, index, parts) =>
            index === 0 || index === parts.length - 1 || partValue(part, name) === undefined,
        )
        .join(delimiter)
        .slice(2),
  };
}

export function bodyFormatOf(contentType: string | undefined): BodyFormat | undefined {
  if (contentType === undefined) return undefined;
  if (/^application\/x-www-form-urlencoded\b/i.test(contentType)) return urlEncoded;
  if (/^application\/(?:[\w.-]+\+)?json\b/i.test(contentType)) return json;
  const boundary = /^multipart\/form-data\b.*;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(contentType);
  return boundary ? multipart(boundary[1] ?? boundary[2] ?? '') : undefined;
}
