import type { GatewayRedis } from '@gatehouse/engine/redis';

/** Short enough that a write whose notice is lost is still served within the time that it waits. */
const CHECK_EVERY_MS = 1500;

/** The follower's rest between two questions to the manager, which a notice from Redis cuts short. */
export class NoticeWait {
  readonly #redis: GatewayRedis;
  #heard: number | null | undefined;
  #onNotice = () => {};

  constructor(redis: GatewayRedis) {
    this.#redis = redis;
    redis.onNotice((revision) => {
      this.#heard = revision;
      this.#onNotice();
    });
  }

  get usable(): boolean {
    return this.#redis.carriesNotices;
  }

  /** Ends at once if another revision was announced since the last rest. A lower one tells of a restored database. */
  rest(revision: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const end = () => {
        clearTimeout(timer);
        signal.removeEventListener('abort', end);
        this.#heard = undefined;
        this.#onNotice = () => {};
        resolve();
      };
      const timer = setTimeout(end, CHECK_EVERY_MS);
      signal.addEventListener('abort', end);
      this.#onNotice = () => {
        if (signal.aborted || (this.#heard !== undefined && this.#heard !== revision)) end();
      };
      this.#onNotice();
    });
  }
}
