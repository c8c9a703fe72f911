import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { CLIENT, type Realm, type Stage } from '../../support/index.ts';
import type { Case } from './case.ts';
import { createScene } from './scene.ts';
import { withSite } from './site-pool.ts';

type Names = [text: string, placeholder: string][];

function replaceAll(value: unknown, pairs: Names) {
  const json = JSON.stringify(value ?? null, (_, member) => member ?? null);
  return JSON.parse(pairs.reduce((text, [from, to]) => text.replaceAll(from, to), json));
}

/** Names each token as the realm makes it. */
function nameTokens(realm: Realm): Names {
  const names: Names = [];
  const makers = { accessToken: '<access_token>', idToken: '<id_token>', refreshToken: '<refresh_token>' };
  for (const [maker, placeholder] of Object.entries(makers)) {
    const make = realm[maker].bind(realm);
    realm[maker] = (...args) => {
      const token = make(...args);
      Promise.resolve(token).then((text) => names.push([text, placeholder]));
      return token;
    };
  }
  return names;
}

async function observeRow(stage: Stage, { parameter, prepare, base, observe }: Case, value: unknown) {
  const realm = stage.realm();
  const id = `id${randomUUID().slice(0, 8)}`;
  const tokens = nameTokens(realm);
  const prepared = ((await prepare?.({ realm, stage, id })) ?? {}) as object;
  const resolve = (given: unknown) => (typeof given === 'function' ? given(prepared) : given);
  const { [parameter]: _, ...others } = { issuer: realm.url, ...CLIENT, ...resolve(base) };
  const config = value === undefined ? others : { ...others, [parameter]: resolve(value) };
  const filledIn = replaceAll(config, [
    ['<realm>', realm.url],
    ['<id>', id],
  ]);
  return withSite(stage, filledIn, async (site) =>
    replaceAll(await observe({ ...prepared, ...createScene(stage, site, realm, id) }), [
      ...tokens,
      [realm.url, '<realm>'],
      [site.url, '<site>'],
      [realm.keys[0].kid, '<kid>'],
      [id, '<id>'],
    ]),
  );
}

/** Observations are compared as JSON, in which whatever is absent is null. */
export async function runCase(stage: Stage, testCase: Case): Promise<void> {
  const { rows } = testCase;
  const observed = await Promise.all(rows.map(([value]) => observeRow(stage, testCase, value)));
  const labelled = (results: unknown[]) => results.map((result, row) => ({ value: rows[row][0], result }));
  expect(labelled(observed)).toStrictEqual(labelled(rows.map(([, expected]) => expected)));
  const distinct = new Set(observed.map((result) => JSON.stringify(result)));
  expect(distinct.size, 'the number of different observations').toBeGreaterThan(1);
}
