import { afterEach, expect, test, vi } from 'vitest';
import { consumers } from '../entities/index.ts';
import { RESOURCE_GRACE_MS } from './resource-pool.ts';
import { createGateway, put, remove, testPlugin } from './testing/fixtures.ts';

const base = [put('services', 's'), put('routes', 'r', { paths: ['/'], service: 's' })];

afterEach(() => vi.useRealTimers());

function spyingGateway(more = {}, onCreate = (_context) => {}) {
  const contexts = [];
  const create = (_, context) => {
    contexts.push(context);
    onCreate(context);
    return { access() {} };
  };
  return { contexts, ...createGateway([testPlugin('spy', 1, { create, ...more })]) };
}

test('a handler is built again only when its plugin, or a kind that it watches in its workspace, changes', () => {
  const gateway = spyingGateway({ rebuildsOn: ['keys'] });
  const configuration = () =>
    structuredClone([...base, put('keys', 'k'), put('plugins', 'p', { name: 'spy' })]);
  gateway.replace(...configuration());
  gateway.replace(...configuration());
  gateway.change(put('consumers', 'c'), put('services', 's', { port: 81 }), put('keys', 'far', {}, 'other'));
  expect(gateway.contexts).toHaveLength(1);
  gateway.change(remove('keys', 'k'));
  expect(gateway.contexts).toHaveLength(2);
  gateway.change(put('plugins', 'p', { name: 'spy', config: { label: 'new' } }));
  expect(gateway.contexts).toHaveLength(3);
});

test('a full update drops what it does not name', () => {
  const gateway = createGateway([testPlugin('mark', 1)]);
  gateway.replace(
    ...base,
    put('routes', 'extra', { paths: ['/extra'] }),
    put('plugins', 'p', { name: 'mark' }),
  );
  expect(gateway.send('/').sent).toHaveLength(2);
  gateway.replace(...base);
  expect(gateway.find('/extra').route.id).toBe('r');
  expect(gateway.send('/').sent).toEqual([]);
});

test('two plugins can swap scopes in one update', () => {
  const gateway = createGateway([testPlugin('mark', 1)]);
  const mark = (label, route) => put('plugins', label, { name: 'mark', route, config: { label } });
  gateway.replace(...base, put('routes', 'q', { paths: ['/q'] }), mark('one', 'r'), mark('two', 'q'));
  gateway.change(mark('one', 'q'), mark('two', 'r'));
  expect([gateway.send('/').sent[1], gateway.send('/q').sent[1]]).toEqual(['two', 'one']);
});

test('of two routes from one second the first wins, also after an edit, until a full update reorders them', () => {
  const gateway = createGateway([]);
  const [first, second] = ['z', 'a'].map((id) => put('routes', id, { paths: ['/'] }));
  gateway.replace(first, second);
  gateway.change(put('routes', 'z', { paths: ['/'], name: 'edited' }));
  expect(gateway.find('/').route.name).toBe('edited');
  gateway.replace(second, first);
  expect(gateway.find('/').route.id).toBe('a');
});

test('routes follow their service, while a request under way keeps the old one', () => {
  const gateway = createGateway([]);
  gateway.replace(...base);
  const before = gateway.find('/');
  gateway.change(put('services', 's', { enabled: false }));
  expect(gateway.find('/')).toBeUndefined();
  gateway.change(put('services', 's', { port: 81 }));
  expect([before.service.port, gateway.find('/').service.port]).toEqual([80, 81]);
});

test('lookups stay current and within the workspace', () => {
  const gateway = spyingGateway();
  gateway.replace(
    put('plugins', 'p', { name: 'spy' }),
    put('consumers', 'c', { username: 'Ann' }),
    put('consumers', 'far', { username: 'Ann' }, 'other'),
  );
  const ids = (...query) =>
    gateway.contexts[0].entities.findAll(consumers, 'username', ...query).map(({ id }) => id);
  expect([ids('Ann'), ids('ann'), ids('ANN', { ignoreCase: true })]).toEqual([['c'], [], ['c']]);
  gateway.change(put('consumers', 'c', { username: 'Bo' }), put('consumers', 'd', { username: 'ann' }));
  expect([ids('Ann'), ids('Bo'), ids('ANN', { ignoreCase: true })]).toEqual([[], ['c'], ['d']]);
  gateway.change(remove('consumers', 'c'));
  expect(ids('Bo')).toEqual([]);
});

test('a resource is shared within a workspace, outlives changes, and closes a while after its last user', () => {
  vi.useFakeTimers();
  const made = [];
  const make = () => made[made.push({ close: vi.fn() }) - 1];
  const gateway = spyingGateway({}, (context) => context.resource('cache', make));
  const spy = (id, values, workspace) => put('plugins', id, { name: 'spy', ...values }, workspace);
  gateway.replace(spy('p'), spy('q', { route: 'r' }), spy('far', {}, 'other'));
  gateway.change(remove('plugins', 'q'), spy('p', { config: { label: 'new' } }));
  vi.advanceTimersByTime(RESOURCE_GRACE_MS * 2);
  gateway.change(remove('plugins', 'p'));
  vi.advanceTimersByTime(RESOURCE_GRACE_MS - 1);
  expect(made.map(({ close }) => close.mock.calls.length)).toEqual([0, 0]);
  vi.advanceTimersByTime(1);
  expect(made.map(({ close }) => close.mock.calls.length)).toEqual([1, 0]);
});
