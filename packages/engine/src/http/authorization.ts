const BEARER = /^bearer +/i;
const BASIC = /^basic +([A-Za-z0-9+/_-]+=*)$/i;

export function bearerToken(authorization: string | undefined): string | undefined {
  if (authorization === undefined) return undefined;
  const scheme = BEARER.exec(authorization);
  return scheme ? authorization.slice(scheme[0].length) || undefined : undefined;
}

export interface NameAndSecret {
  name: string;
  secret: string;
}

export function basicCredentials(authorization: string | undefined): NameAndSecret | undefined {
  const encoded = BASIC.exec(authorization ?? '')?.[1];
  if (encoded === undefined) return undefined;
  const text = Buffer.from(encoded, 'base64').toString();
  const colon = text.indexOf(':');
  return colon > 0 ? { name: text.slice(0, colon), secret: text.slice(colon + 1) } : undefined;
}
