import type { IncomingMessage } from 'node:http';

const KEPT_BYTES = 16 * 1024 * 1024;

/** Reads a body to its end. Past the limit, bytes are counted but not kept. */
export async function readBody(request: IncomingMessage): Promise<{ text: string; bytes: number }> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request) {
    if (bytes < KEPT_BYTES) chunks.push(chunk);
    bytes += chunk.length;
  }
  return { text: Buffer.concat(chunks).toString(), bytes };
}
