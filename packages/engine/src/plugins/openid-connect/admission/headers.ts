import { toHeaderValue } from '../../../http/index.ts';
import type { Values } from '../../../schema/index.ts';
import type { Identity } from '../identity.ts';
import { BEARER_HEADER } from '../schema/headers.ts';
import type { Config } from '../schema/index.ts';
import { findClaim, isScalar, tokenSources, userSources } from './claim-sources.ts';

export type Direction = 'upstream' | 'downstream';

type ReadValue = (identity: Identity, sessionId: string | undefined, direction: Direction) => unknown;

const VALUES = {
  access_token: (identity, _, direction) =>
    (direction === 'upstream' && identity.exchangedToken) || identity.tokens.access,
  access_token_jwk: ({ accessToken }) => accessToken?.key?.jwk,
  id_token: ({ tokens }) => tokens.id,
  id_token_jwk: ({ idToken }) => idToken?.key?.jwk,
  refresh_token: ({ tokens }) => tokens.refresh,
  user_info: ({ userInfo }) => userInfo?.claims,
  user_info_jwt: ({ userInfo }) => userInfo?.jwt,
  introspection: ({ introspection }) => introspection?.claims,
  introspection_jwt: ({ introspection }) => introspection?.jwt,
  session_id: (_, sessionId) => sessionId,
} satisfies Record<string, ReadValue>;

interface PlannedHeader {
  name: string;
  prefix: string;
  read: ReadValue;
}

export interface HeaderPlan extends Record<Direction, readonly PlannedHeader[]> {
  /** The service then takes Authorization for the gateway's word, so a caller's own must never reach it. */
  fillsAuthorization: boolean;
  claimPaths: readonly string[][];
  wants(source: 'user_info' | 'introspection'): boolean;
}

function planned(configured: string, read: ReadValue): PlannedHeader {
  if (configured.toLowerCase() === BEARER_HEADER) return { name: 'Authorization', prefix: 'Bearer ', read };
  return { name: configured.replaceAll('_', '-'), prefix: '', read };
}

function claimAt(...paths: string[][]): ReadValue {
  return (identity) => {
    const sources: Values[] = [...userSources(identity), ...tokenSources(identity)];
    return paths.map((path) => findClaim(sources, path)).find((value) => value !== undefined);
  };
}

function plan(config: Config, direction: Direction): PlannedHeader[] {
  const names = config[`${direction}_headers_names`] ?? [];
  const fromClaims = (config[`${direction}_headers_claims`] ?? []).map((claim, index) =>
    planned(names[index] ?? claim, claimAt([claim], claim.split('.'))),
  );
  const mapped = (config[`${direction}_headers`] ?? []).map(({ header, path }) =>
    planned(header, claimAt(path)),
  );
  const others = Object.entries(VALUES).flatMap(([what, read]) => {
    const name = config[`${direction}_${what as keyof typeof VALUES}_header`];
    return name === null ? [] : planned(name, read);
  });
  return [...others, ...fromClaims, ...mapped];
}

export function headerPlanOf(config: Config): HeaderPlan {
  const directions = ['upstream', 'downstream'] as const;
  const upstream = plan(config, 'upstream');
  return {
    upstream,
    fillsAuthorization: upstream.some(({ name }) => name.toLowerCase() === 'authorization'),
    downstream: plan(config, 'downstream'),
    claimPaths: directions.flatMap((direction) => [
      ...(config[`${direction}_headers_claims`] ?? []).map((name) => [name]),
      ...(config[`${direction}_headers`] ?? []).map(({ path }) => path),
    ]),
    wants: (source) =>
      directions.some(
        (direction) => config[`${direction}_${source}_header`] ?? config[`${direction}_${source}_jwt_header`],
      ),
  };
}

/** Authorization is left out: on a route without the plugin, it is the service's own business. */
export function guardedHeaders(config: Config): string[] {
  return plan(config, 'upstream')
    .map((header) => header.name)
    .filter((name) => name.toLowerCase() !== 'authorization');
}

/** Scalars go as text, lists of them joined by commas, and anything else as base64 of its JSON. */
function encodeHeaderValue(value: unknown): string {
  const items = Array.isArray(value) ? value : [value];
  return items.every(isScalar)
    ? toHeaderValue(items.join(', '))
    : Buffer.from(JSON.stringify(value)).toString('base64');
}

/** Name, value, name, value. Where two entries name one header, the later that has a value wins. */
export function headersFor(
  plan: HeaderPlan,
  direction: Direction,
  identity: Identity,
  sessionId: string | undefined,
): string[] {
  const headers = new Map<string, [string, string]>();
  for (const { name, prefix, read } of plan[direction]) {
    const value = read(identity, sessionId, direction);
    if (value !== undefined) headers.set(name.toLowerCase(), [name, prefix + encodeHeaderValue(value)]);
  }
  return [...headers.values()].flat();
}
