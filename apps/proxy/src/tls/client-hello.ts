import type { Socket } from 'node:net';
import { CLIENT_TIMEOUT_MS, MAX_CLIENT_HELLO_BYTES } from '../limits.ts';

const HANDSHAKE_RECORD = 22;
const RECORD_HEADER = 5;
const MESSAGE_HEADER = 4;
const VERSION_AND_RANDOM = 34;
const SERVER_NAME_EXTENSION = 0;

/** RFC 8446, 4.1.2 and RFC 6066, 3. Reading past the end throws. */
function nameIn(hello: Buffer): string {
  let at = MESSAGE_HEADER + VERSION_AND_RANDOM;
  // The session id, cipher suites and compression methods.
  for (const lengthBytes of [1, 2, 1]) at += lengthBytes + hello.readUIntBE(at, lengthBytes);
  for (at += 2; at < hello.length; at += 4 + hello.readUInt16BE(at + 2)) {
    if (hello.readUInt16BE(at) !== SERVER_NAME_EXTENSION) continue;
    return hello.toString('latin1', at + 9, at + 9 + hello.readUInt16BE(at + 7));
  }
  return '';
}

/** The server name in a connection's first bytes: empty if there is none, undefined if more must come. */
export function serverNameIn(bytes: Buffer): string | undefined {
  const fragments: Buffer[] = [];
  for (let at = 0; at + RECORD_HEADER <= bytes.length; ) {
    if (bytes[at] !== HANDSHAKE_RECORD) break;
    const end = at + RECORD_HEADER + bytes.readUInt16BE(at + 3);
    fragments.push(bytes.subarray(at + RECORD_HEADER, end));
    at = end;
  }
  const hello = Buffer.concat(fragments);
  const length = hello.length < MESSAGE_HEADER ? Infinity : MESSAGE_HEADER + hello.readUIntBE(1, 3);
  if (hello.length < length) return bytes[0] === HANDSHAKE_RECORD ? undefined : '';
  try {
    return nameIn(hello.subarray(0, length)).toLowerCase().replace(/\.$/, '');
  } catch {
    // OpenSSL will say what is wrong with it.
    return '';
  }
}

/** A hello comes in a few segments. Each costs a fresh look at all of them, so their number has a limit too. */
const MOST_SEGMENTS = 64;

/** Finds the name that a TLS client asks for, and leaves its bytes unread for the handshake. */
export function peekServerName(socket: Socket, found: (name: string) => void): void {
  const segments: Buffer[] = [];
  const drop = () => socket.destroy();
  const deadline = setTimeout(drop, CLIENT_TIMEOUT_MS);
  function look(): void {
    const segment: Buffer | null = socket.read();
    if (segment === null) return;
    segments.push(segment);
    const bytes = Buffer.concat(segments);
    const name = serverNameIn(bytes);
    if (name === undefined) {
      if (bytes.length > MAX_CLIENT_HELLO_BYTES || segments.length >= MOST_SEGMENTS) drop();
      return;
    }
    clearTimeout(deadline);
    socket.off('readable', look).pause().unshift(bytes);
    found(name);
  }
  socket
    .on('readable', look)
    .on('error', drop)
    .once('close', () => clearTimeout(deadline));
}
