import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ConfigUpdate, EntityChange } from '@gatehouse/engine/cluster';
import { Sealer } from '@gatehouse/engine/crypto';
import { describeError, type Log } from '../log.ts';
import { writeAtomically } from './write-atomically.ts';

const SAVE_DELAY_MS = 500;
const ENTITIES_PER_LINE = 1000;

/** The file is a sealed part on each line, so that saving a large one never holds up the event loop. */
interface Part {
  revision: number;
  revisionId: string;
  total: number;
  offset: number;
  changes: EntityChange[];
}

/** The last good configuration, from which the proxy starts when the manager is down. */
export class SavedConfiguration {
  readonly #path: string;
  readonly #sealer: Sealer;
  readonly #log: Log;
  #unsaved: (() => ConfigUpdate | null) | null = null;
  #timer: NodeJS.Timeout | undefined;
  #writing = Promise.resolve();

  constructor(dataDir: string, clusterToken: string, log: Log) {
    this.#path = join(dataDir, 'proxy-configuration.sealed');
    this.#sealer = new Sealer(clusterToken, 'saved proxy configuration');
    this.#log = log;
  }

  async load(): Promise<ConfigUpdate | null> {
    try {
      return this.#parse(await readFile(this.#path, 'utf8'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') {
        this.#log.error({ file: this.#path, detail: describeError(error) }, 'saved configuration not usable');
      }
      return null;
    }
  }

  /** Saves in a moment, so that a burst of changes is written once. */
  saveSoon(snapshot: () => ConfigUpdate | null): void {
    if (!this.#unsaved) this.#timer = setTimeout(() => this.flush(), SAVE_DELAY_MS);
    this.#unsaved = snapshot;
  }

  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#writing = this.#writing.then(async () => {
      const configuration = this.#unsaved?.();
      this.#unsaved = null;
      try {
        if (configuration) await writeAtomically(this.#path, this.#lines(configuration));
      } catch (error) {
        this.#log.error({ file: this.#path, detail: describeError(error) }, 'configuration not saved');
      }
    });
    return this.#writing;
  }

  *#lines({ revision, revisionId, changes: all }: ConfigUpdate): Iterable<string> {
    for (let offset = 0; offset === 0 || offset < all.length; offset += ENTITIES_PER_LINE) {
      const changes = all.slice(offset, offset + ENTITIES_PER_LINE);
      const part: Part = { revision, revisionId, total: all.length, offset, changes };
      yield `${this.#sealer.seal(JSON.stringify(part))}\n`;
    }
  }

  #parse(text: string): ConfigUpdate {
    const parts = text
      .trimEnd()
      .split('\n')
      .map((line): Part => {
        const plain = this.#sealer.open(line);
        if (!plain) throw new Error('It is damaged, or was saved under another cluster token.');
        return JSON.parse(plain.toString());
      });
    const { revision, revisionId, total } = parts[0] as Part;
    const changes: EntityChange[] = [];
    for (const part of parts) {
      if (part.revisionId === revisionId && part.offset === changes.length) changes.push(...part.changes);
    }
    if (changes.length !== total) throw new Error('It is incomplete.');
    return { revision, revisionId, full: true, changes };
  }
}
