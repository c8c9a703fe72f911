import { expect, test } from 'vitest';
import { field } from '../schema/index.ts';
import { resolveReferences } from './vault.ts';

const fields = { secrets: field.array(field.string(), { referenceable: true }), plain: field.string() };
const environment = {
  MY_SECRET: 'hidden',
  APP_DB: '{"password":"hidden too"}',
  GATEHOUSE_CLUSTER_TOKEN: 'hidden',
};
const resolve = (reference) => resolveReferences(fields, { secrets: [reference] }, environment).secrets[0];

test.each([
  ['{vault://env/my-secret}', 'hidden'],
  ['{vault://env/secret?prefix=my_}', 'hidden'],
  ['{vault://env/app-db/password}', 'hidden too'],
  ['no reference', 'no reference'],
])('%s gives %s', (reference, value) => {
  expect(resolve(reference)).toBe(value);
});

test.each([
  ['{vault://env/absent}', 'has no ABSENT'],
  ['{vault://env/my-secret/key}', 'not a JSON object'],
  ['{vault://env/app-db/constructor}', 'not a JSON object'],
  ['{vault://aws/my-secret}', "no vault named 'aws'"],
  ['{vault://env}', 'expected the form'],
  ['{vault://env/gatehouse-cluster-token}', 'own settings'],
  ['{vault://env/house_cluster_token?prefix=gate}', 'own settings'],
])('%s is refused without showing a value', (reference, cause) => {
  expect(() => resolve(reference)).toThrow(cause);
  expect(() => resolve(reference)).not.toThrow('hidden');
});

test('a field that is not referenceable is left alone', () => {
  const config = { plain: '{vault://env/my-secret}' };
  expect(resolveReferences(fields, config, environment)).toEqual(config);
});
