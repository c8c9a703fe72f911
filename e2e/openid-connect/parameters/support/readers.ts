import { setTimeout as sleep } from 'node:timers/promises';
import { decodeProtectedHeader } from 'jose';
import type { Reply } from '../../support/index.ts';

/** Waits until a period that has already begun is surely over. */
export const outlast = (seconds: number) => sleep(seconds * 1000 + 100);

export const redirectOf = ({ headers }: Reply) => new URL(headers.location);

export const cookieNames = ({ headers }: Reply) =>
  (headers['set-cookie'] ?? []).map((line) => line.split('=')[0]);

/** The value of an attribute of the first cookie set; true for a flag. */
export function cookieAttribute({ headers }: Reply, name: string) {
  const [, ...attributes] = headers['set-cookie'][0].split('; ').map((text) => text.split('='));
  const found = attributes.find(([key]) => key === name);
  return found && (found[1] ?? true);
}

export const fromBase64Json = (text?: string) => text && JSON.parse(Buffer.from(text, 'base64').toString());

/** How a request to the provider proves its client. */
export function clientProof({ headers, form }) {
  if (headers.authorization) return `Basic ${atob(headers.authorization.slice('Basic '.length))}`;
  if (form.client_assertion) return `assertion ${decodeProtectedHeader(form.client_assertion).alg}`;
  return `form ${[form.client_id, form.client_secret].filter(Boolean).join(':')}`;
}
