import { describeFinding, type Finding } from '@gatehouse/engine/declarative';
import type { Difference } from '@gatehouse/manager';

const SIGNS = { create: '+', update: '~', delete: '-' };
const TICK_MS = 250;

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;

/** Waits for the text to be taken, since the command exits straight after. */
export function print(stream: NodeJS.WriteStream, text: string): Promise<void> {
  // A reader such as `head` may stop listening.
  stream.once('error', () => {});
  return new Promise((resolve) => stream.write(text, () => resolve()));
}

export function printLines(stream: NodeJS.WriteStream, lines: readonly string[]): Promise<void> {
  // Names come from files and from the gateway, and must not steer the terminal.
  return print(stream, lines.map((line) => `${line.replace(/\p{Cc}/gu, '\ufffd')}\n`).join(''));
}

export const warningLines = (warnings: readonly Finding[]): string[] =>
  warnings.map((warning) => `warning: ${describeFinding(warning)}`);

export function changeLines({ changes }: Difference): string[] {
  return changes.flatMap(({ action, label, name, of, fields }) => [
    `${SIGNS[action]} ${label} ${name}${of ? ` (${of})` : ''}`,
    ...fields.map(
      ({ path, before, after }) => `    ${path}: ${JSON.stringify(before)} -> ${JSON.stringify(after)}`,
    ),
  ]);
}

/** A line on stderr while the work goes on. On a terminal it counts the seconds, and is then cleared. */
export async function withProgress<T>(doing: string, work: () => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY) return print(stderr, `${doing}...\n`).then(work);
  const started = performance.now();
  const show = (text: string) => stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  const tick = () => show(`${Math.floor((performance.now() - started) / 1000)} s  ${doing}...`);
  const timer = setInterval(tick, TICK_MS);
  tick();
  try {
    return await work();
  } finally {
    clearInterval(timer);
    show('');
  }
}
