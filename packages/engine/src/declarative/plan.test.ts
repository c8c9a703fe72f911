import { expect, it } from 'vitest';
import { load, v3 } from './testing/load.ts';

const ID = '0b6f2a52-7c1d-4c0a-8f55-0d5a4f1d9b01';
const service = (...routes) => v3(`services: [{name: a, host: a.test, routes: [${routes}]}]`);

it('changes nothing the second time, whatever was generated or has no name', () => {
  const text = v3(
    'services: [{host: a.test, routes: [{paths: [/a]}, {paths: [/a]}]}, {host: a.test, routes: [{paths: [/b]}]}]',
    'plugins:',
    '- {name: openid-connect, config: {issuer: "https://id.test", cache_tokens_salt: null}}',
    '- {name: oauth2, config: {enable_client_credentials: true}}',
    'consumers:',
    '- custom_id: c',
    '  oauth2_credentials: [{name: x}, {name: x, hash_secret: true}, {name: y, client_secret: s, hash_secret: true}]',
  );
  const first = load(text);
  expect(first.problems).toEqual([]);
  expect(first.changes).toHaveLength(11);
  for (const prune of ['nothing', 'selected']) expect(load(text, { ...first, prune }).changes).toEqual([]);
});

it('gives the same ids on every gateway', () => {
  const ids = () => load(service('{paths: [/a]}')).routes.map(({ id, service }) => [id, service.id]);
  expect(ids()).toEqual(ids());
});

it('updates an unnamed route that matches the same requests, and takes over no named one', () => {
  const { stored } = load(service('{paths: [/a]}', '{name: b, paths: [/b]}'));
  const next = load(service('{paths: [/a], strip_path: false}', '{paths: [/b]}'), { stored });
  expect(next.changes).toEqual(['~routes', '+routes']);
});

it('deletes only when asked to', () => {
  const { stored } = load(service('{paths: [/a]}'));
  expect(load(service(), { stored }).changes).toEqual([]);
  expect(load(service(), { stored, prune: 'selected' }).changes).toEqual(['-routes']);
});

it('lets a file refer to what exists, unless that is about to be deleted', () => {
  const { stored } = load(service());
  const text = v3('routes: [{paths: [/a], service: a}]');
  expect(load(text, { stored })).toMatchObject({ problems: [], changes: ['+routes'] });
  expect(load(text, { stored, prune: 'selected' }).problems).toEqual([
    "a.yaml:2: routes[0].service: there is no service 'a' in the files",
  ]);
});

it('tags what it loads with select_tags, and deletes nothing without them', () => {
  const selecting = (...lines) => v3('_info: {select_tags: [team]}', ...lines);
  const ours = load(selecting('consumers: [{username: ours, tags: [x]}]'), load(service()));
  expect(ours.consumers[0].tags).toEqual(['x', 'team']);
  expect(load(selecting(), { ...ours, prune: 'selected' }).changes).toEqual(['-consumers']);

  const withStranger = load(v3('acls: [{consumer: ours, group: g}]'), ours);
  expect(load(selecting(), { ...withStranger, prune: 'selected' }).problems).toEqual([
    "a.yaml:2: _info.select_tags: the consumer 'ours' cannot be deleted: its group 'g' lacks these tags",
  ]);
});

it("gives an entity the file's id, and keeps what hangs below it", () => {
  const { stored } = load(service('{paths: [/a]}'));
  const next = load(v3(`services: [{id: ${ID}, name: a, host: a.test}]`), { stored });
  expect(next).toMatchObject({ changes: ['~services', '~routes'], routes: [{ service: { id: ID } }] });
});

it('names the existing entity that a file clashes with', () => {
  const { stored } = load(v3('consumers: [{username: a}, {username: b, custom_id: x}]'));
  expect(load(v3('consumers: [{username: a, custom_id: x}]'), { stored }).problems).toEqual([
    "a.yaml:2: consumers[0].custom_id: the existing consumer 'b' has the same custom_id",
  ]);
});

it('names a dangling id in a list of them', () => {
  expect(load(v3(`services: [{url: "https://a.test", ca_certificates: [${ID}]}]`)).problems).toEqual([
    `a.yaml:2: services[0].ca_certificates[0]: there is no CA certificate '${ID}' in the files or the gateway`,
  ]);
});

it('refuses a child that names another parent than the one above it', () => {
  const text = v3('services: [{name: b, host: b}, {host: a, routes: [{paths: [/a], service: b}]}]');
  expect(load(text).problems).toEqual([expect.stringContaining('names another service')]);
});
