import { createScanner } from 'jsonc-parser';
import { isValues, own, type Values } from '../schema/index.ts';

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

function parseObject(text: string): Values {
  try {
    const parsed: unknown = JSON.parse(fromUtf8(text));
    return isValues(parsed) ? parsed : {};
  } catch {
    return {};
  }
}

/** Where the members of a valid JSON object stand. It does not recurse, so no nesting is too deep for it. */
function membersOf(text: string) {
  const members: { name: string; start: number; end: number }[] = [];
  const scanner = createScanner(text, true);
  let member: (typeof members)[number] | undefined;
  let depth = 0;
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const mark = text[start];
    if (mark === '}' || mark === ']') depth -= 1;
    if (depth === 0 || (depth === 1 && mark === ',')) member = undefined;
    else if (member) member.end = end;
    else {
      member = { name: JSON.parse(fromUtf8(text.slice(start, end))), start, end };
      members.push(member);
    }
    if (mark === '{' || mark === '[') depth += 1;
  }
  return members;
}

const json: BodyFormat = {
  read(text, name) {
    const value = own(parseObject(text), name);
    return typeof value === 'string' || typeof value === 'number' || value === true
      ? String(value)
      : undefined;
  },
  remove(text, name) {
    if (!Object.hasOwn(parseObject(text), name)) return text;
    const members = membersOf(text);
    const kept = members
      .filter((member) => member.name !== name)
      .map(({ start, end }) => text.slice(start, end));
    return text.slice(0, members[0]?.start) + kept.join(',') + text.slice(members.at(-1)?.end);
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
