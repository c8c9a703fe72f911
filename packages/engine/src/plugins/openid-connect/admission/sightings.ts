const MOST_REMEMBERED = 8192;

/** FNV-1a, cut to what V8 stores without allocating. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x1000193);
  return hash >> 1;
}

/** Tells which keys came by lately, without keeping them. It may err, so it must only steer a cache. */
export class Sightings {
  readonly #hashes = new Set<number>();

  isRepeat(key: string): boolean {
    const hash = hashOf(key);
    if (this.#hashes.has(hash)) return true;
    if (this.#hashes.size >= MOST_REMEMBERED) this.#hashes.clear();
    this.#hashes.add(hash);
    return false;
  }
}
