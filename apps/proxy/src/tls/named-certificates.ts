import type { Socket } from 'node:net';
import { createServer, type Server, type TLSSocket, type TlsOptions } from 'node:tls';
import type { VaultFiles } from '@gatehouse/engine/gateway';
import { CLIENT_TIMEOUT_MS } from '../limits.ts';
import { describeError, type Log } from '../log.ts';
import type { NetworkEntities } from '../network-entities.ts';
import { peekServerName } from './client-hello.ts';
import { keyPairsOf } from './key-pairs.ts';

/**
 * Gives each TLS client the certificate of the name that it asks for. Node's SNICallback will not do: it keeps
 * only one of two key types, and on Node 20 a client that prefers the listener's type of key gets the listener's.
 */
export class NamedCertificates {
  readonly #entities: NetworkEntities;
  readonly #files: VaultFiles | undefined;
  readonly #log: Log;
  /** By certificate id. Null for one that cannot be used. */
  readonly #handshakers = new Map<string, Server | null>();

  constructor(entities: NetworkEntities, files: VaultFiles | undefined, log: Log) {
    this.#entities = entities;
    this.#files = files;
    this.#log = log;
  }

  /** Must follow every change of a certificate or of a secret. */
  forget(): void {
    this.#handshakers.clear();
  }

  /** `https` speaks HTTP on every connection, and shows its own certificate where no SNI applies. */
  accept(socket: Socket, https: Server): void {
    if (!this.#entities.hasSnis) return void https.emit('connection', socket);
    peekServerName(socket, (name) => {
      const sni = this.#entities.sniFor(name);
      const handshaker = sni ? this.#handshakerFor(sni.certificate.id, https) : https;
      if (!handshaker) return void socket.destroy();
      // Node reads these anew for each connection.
      const { requestCert, rejectUnauthorized } = https as Server & TlsOptions;
      Object.assign(handshaker, { requestCert, rejectUnauthorized }).emit('connection', socket);
    });
  }

  #handshakerFor(id: string, https: Server): Server | null {
    if (!this.#handshakers.has(id)) this.#handshakers.set(id, this.#build(id, https));
    return this.#handshakers.get(id) ?? null;
  }

  #build(id: string, https: Server): Server | null {
    try {
      const pairs = keyPairsOf(this.#entities.certificate(id), this.#files);
      return createServer({ ...pairs, ALPNProtocols: ['http/1.1'], handshakeTimeout: CLIENT_TIMEOUT_MS })
        .on('secureConnection', (socket: TLSSocket) => https.emit('secureConnection', socket))
        .on('tlsClientError', (_, socket) => socket.destroy());
    } catch (error) {
      this.#log.error(
        { certificate: id, detail: describeError(error) },
        'certificate not usable; its names are closed',
      );
      return null;
    }
  }
}
