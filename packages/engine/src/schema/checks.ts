import type { Check } from './field.ts';

const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/i;
const HTTP_TOKEN = /^[!#$%&'*+.^_`|~0-9A-Za-z-]+$/;

export function isUuid(value: string): boolean {
  return UUID.test(value);
}

export function matching(pattern: RegExp, message: string): Check<string> {
  return (value) => (pattern.test(value) ? undefined : message);
}

export const uuid = matching(UUID, 'expected a valid UUID');

export const headerName = matching(HTTP_TOKEN, 'expected a header name, without spaces or colons');

export const headerValue = matching(/^[\t\x20-\x7e]*$/, 'a header value holds only printable ASCII');

export const cookieName = matching(HTTP_TOKEN, 'expected a cookie name, without spaces, "=" or ";"');

export const entityName = matching(
  /^[\w.~\-\u0080-\u{10ffff}]+$/u,
  "a name holds only letters, digits, non-ASCII characters and '.', '-', '_', '~'",
);

export const httpUrl: Check<string> = (value) => {
  if (!/^https?:\/\/[^\s/]\S*$/i.test(value) || !URL.canParse(value))
    return 'expected a URL that starts with http:// or https://';
  const { username, password } = new URL(value);
  return username || password
    ? 'a URL holds no user name or password, since it is stored unencrypted'
    : undefined;
};

export const hostName = matching(
  /^(?:[\w-]+(?:\.[\w-]+)*\.?|\[[0-9a-f:.]+\]|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*)$/i,
  'expected a host name or IP address, without a scheme, port or path',
);
