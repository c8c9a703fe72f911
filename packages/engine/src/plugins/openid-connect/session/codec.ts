import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { Sealer } from '../../../crypto/index.ts';
import type { Session } from './session.ts';

/** The first byte of what is sealed. */
const PLAIN = 'j';
const DEFLATED = 'z';
const STORED_ELSEWHERE = 'i';

export type SessionContent = { session: Session } | { storedId: string };

/** Seals a session, or the id under which a store holds it. Opening never depends on `session_compressor`. */
export class SessionCodec {
  readonly #sealer: Sealer;
  readonly #compresses: boolean;

  constructor(secret: string, compressor: 'none' | 'zlib') {
    this.#sealer = new Sealer(secret, 'openid-connect session');
    this.#compresses = compressor === 'zlib';
  }

  sealSession(session: Session): string {
    const json = JSON.stringify(session);
    return this.#sealer.seal(
      this.#compresses ? Buffer.concat([Buffer.from(DEFLATED), deflateRawSync(json)]) : PLAIN + json,
    );
  }

  sealId(id: string): string {
    return this.#sealer.seal(STORED_ELSEWHERE + id);
  }

  open(sealed: string): SessionContent | undefined {
    const opened = this.#sealer.open(sealed);
    if (!opened) return undefined;
    const [kind, content] = [opened.toString('latin1', 0, 1), opened.subarray(1)];
    if (kind === STORED_ELSEWHERE) return { storedId: content.toString() };
    if (kind !== PLAIN && kind !== DEFLATED) return undefined;
    return {
      session: JSON.parse((kind === DEFLATED ? inflateRawSync(content) : content).toString()) as Session,
    };
  }
}
