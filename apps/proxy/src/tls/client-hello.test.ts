import { Duplex, PassThrough } from 'node:stream';
import { connect } from 'node:tls';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { peekServerName, serverNameIn } from './client-hello.ts';

const helloFor = (servername) =>
  new Promise((resolve) => {
    connect({ socket: new Duplex({ read() {}, write: resolve }), servername });
  });

const record = (fragment) =>
  Buffer.concat([Buffer.of(22, 3, 1, fragment.length >> 8, fragment.length), fragment]);

const hello = await helloFor('Shop.Test');

test('the name is found in a whole hello, be it one record or two', async () => {
  const split = Buffer.concat([record(hello.subarray(5, 7)), record(hello.subarray(7))]);
  expect([serverNameIn(hello), serverNameIn(split)]).toEqual(['shop.test', 'shop.test']);
  for (let length = 1; length < split.length; length++)
    expect(serverNameIn(split.subarray(0, length))).toBeUndefined();
  expect([serverNameIn(await helloFor(undefined)), serverNameIn(Buffer.from('GET / HTTP/1.1'))]).toEqual([
    '',
    '',
  ]);
});

test('a damaged hello never throws', () => {
  const damage = fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { maxLength: 8 });
  fc.assert(
    fc.property(damage, (changes) => {
      const bytes = Buffer.from(hello);
      for (const [at, value] of changes) bytes[at] = value;
      expect(() => serverNameIn(bytes)).not.toThrow();
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('a hello that comes in pieces is left whole for the handshake', async () => {
  const socket = new PassThrough();
  const found = new Promise((resolve) => peekServerName(socket, resolve));
  socket.write(hello.subarray(0, 40));
  setImmediate(() => socket.write(hello.subarray(40)));
  expect([await found, socket.read()]).toEqual(['shop.test', hello]);
});
