import { expect, it } from 'vitest';
import { routeUrls } from './route-urls.ts';

const listeners = ['http://0.0.0.0:8000', 'https://[::1]:8443'];

it.each([
  [{ paths: ['/a', '~/b/\\d+', '/c/(x|y)'] }, ['http://box:8000/a']],
  [
    { hosts: ['*.example.com', 'a.example.com', 'b.example.com:80'] },
    ['http://a.example.com:8000/', 'http://b.example.com/'],
  ],
  [{ paths: ['/a'], protocols: ['https'] }, ['https://[::1]:8443/a']],
  [{ snis: ['a.example.com'] }, ['https://a.example.com:8443/']],
  [{ paths: ['/a'], methods: ['POST'] }, []],
  [{ paths: ['/a'], headers: { version: ['2'] } }, []],
])('links a route with %j', (route, urls) => {
  expect(routeUrls({ protocols: ['http', 'https'], ...route }, listeners, 'box')).toEqual(urls);
});

it('gives no link while no proxy is known', () => {
  expect(routeUrls({ protocols: ['http'], paths: ['/a'] }, [], 'box')).toEqual([]);
});
