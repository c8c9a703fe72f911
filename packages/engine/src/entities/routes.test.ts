import { expect, test } from 'vitest';
import { validateEntity } from '../catalog/index.ts';
import { routes } from './routes.ts';

const messagesFor = (input) => validateEntity(routes, input).problems.map(({ message }) => message);

test.each([
  [{ paths: ['a'] }, 'should start with: /'],
  [{ paths: ['/a//b'] }, 'must not have empty segments'],
  [{ paths: ['/a%2'] }, 'invalid url-encoded value'],
  [{ paths: ['~/a('] }, "invalid regex: '~/a('"],
  [{ paths: ['/a/[0-9'] }, 'invalid regex'],
  [{ paths: ['~/a\\z'] }, "'\\z' is not supported"],
  [{ paths: ['~/[[:alpha:]]'] }, "'[:alpha:]' is not supported"],
  [{ paths: ['~/a(?i:b)'] }, "'(?i:' is not supported"],
  [{ hosts: ['http://a.test'] }, 'invalid hostname'],
  [{ hosts: ['a.test:0'] }, 'invalid port number'],
  [{ hosts: ['*.a.*'] }, 'at most one wildcard'],
  [{ hosts: ['a.*.test'] }, 'leftmost or rightmost label'],
  [{ hosts: ['*'] }, 'leftmost or rightmost label'],
  [{ headers: { Host: ['a.test'] } }, "cannot contain 'host' header"],
  [{ headers: { 'a b': ['1'] } }, "bad header name 'a b'"],
  [{ headers: { v: ['~*('] } }, 'invalid regex'],
  [{ snis: ['10.0.0.1'] }, 'must not be an IP'],
  [{ snis: ['a.test:443'] }, 'must not have a port'],
  [{ snis: ['a.test'], protocols: ['http'] }, "'snis' can only be set"],
  [{ hosts: Array(101).fill('a.test'), paths: Array(100).fill('/') }, 'at most 10000'],
])('refusal %#: %j', (input, message) => {
  expect(messagesFor(input)).toEqual([expect.stringContaining(message)]);
});

test("Kong's spellings are accepted", () => {
  const input = {
    paths: ['/', '/a%2Fb', '~/v\\d+/(?<id>[^/]+)$', '/users/\\d+', '~/a\\\\z'],
    hosts: ['A.test', 'a.test:8443', '*.a.test', 'a.*:80', '127.0.0.1', '[::1]:8000'],
    headers: { 'X-Version': ['~*^v\\d$'], region: ['north', '~*('] },
    snis: ['a.test'],
  };
  expect(messagesFor(input)).toEqual([]);
});
