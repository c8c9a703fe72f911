import { decodeJwt, type JWTPayload } from 'jose';
import { escapeHtml, page } from '../page.ts';
import type { EchoedRequest } from './service.ts';

const IDENTITY_CLAIMS = ['preferred_username', 'name', 'email', 'groups', 'roles', 'scope', 'sub', 'iss'];

/** For display only. Checking the token is the gateway's job. */
function bearerClaims(authorization = ''): JWTPayload {
  try {
    return decodeJwt(authorization.replace(/^Bearer /i, ''));
  } catch {
    return {};
  }
}

function table(heading: string, rows: [string, unknown][]): string {
  const cells = rows
    .filter(([, value]) => value !== undefined && value !== '')
    .map(([name, value]) => {
      const text = Array.isArray(value) ? value.join(', ') : String(value);
      return `<tr><th scope="row">${escapeHtml(name)}</th><td>${escapeHtml(text)}</td></tr>`;
    });
  return cells.length > 0 ? `<h2>${heading}</h2><table>${cells.join('')}</table>` : '';
}

export function echoPage({ method, url, headers, body }: EchoedRequest): string {
  const claims = bearerClaims(headers.Authorization);
  const caller = claims.preferred_username ?? claims.sub ?? headers['X-Consumer-Username'];
  const content = [
    '<p>This is the request as it reached the service.</p>',
    table(
      'Identity in the access token',
      IDENTITY_CLAIMS.map((name) => [name, claims[name]]),
    ),
    table('Request', Object.entries({ Method: method, URL: url, Body: body })),
    table('Headers', Object.entries(headers)),
  ];
  return page('Echo service', caller ? `Signed in as ${caller}` : 'No identity received', content.join(''));
}
