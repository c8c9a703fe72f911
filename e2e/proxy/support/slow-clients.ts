import { once } from 'node:events';
import { connect } from 'node:net';
import type { useProxy } from './proxy.ts';

/**
 * Stalls in each way that the proxy limits, and gives the status line that each client got before it was cut
 * off. It takes the real limit of a minute, and no CPU. The proxy needs `tls: true`.
 */
export async function stallClients(proxy: ReturnType<typeof useProxy>) {
  const patient = { read_timeout: 600_000, write_timeout: 600_000 };
  const { host } = await proxy.publish(patient);
  const head = (more: string) => `POST / HTTP/1.1\r\nHost: ${host}\r\n${more}`;

  async function stall(text: string, { url = proxy.gateway.proxyUrl, drip = '' } = {}) {
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    let received = '';
    socket.on('data', (chunk) => {
      received += chunk;
    });
    socket.write(text, 'latin1');
    const dripping = setInterval(() => drip && socket.writable && socket.write(drip), 7000);
    await once(socket, 'close').catch(() => {});
    clearInterval(dripping);
    return received.split('\r\n')[0];
  }

  const [silent, handshake, headers, smallBody, largeBody] = await Promise.all([
    stall(''),
    stall('\x16\x03\x01', { url: proxy.gateway.proxyTlsUrl }),
    stall(head(''), { drip: 'More: 1\r\n' }),
    stall(head('Content-Length: 10\r\n\r\nhalf')),
    stall(head('Content-Length: 1000000\r\n\r\nhalf')),
  ]);
  return { silent, handshake, headers, smallBody, largeBody };
}
