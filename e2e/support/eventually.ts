import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats `check` until it neither throws nor returns false, and gives its result. */
export async function eventually<T>(check: () => T | Promise<T>, { timeout = 20_000, interval = 50 } = {}) {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      const result = await check();
      if (result === false) throw new Error(`Still false after ${timeout} ms: ${check}`);
      return result;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(interval);
  }
}

/** Not with `expect().rejects`: Vitest charges an early try's failure to whichever test is running. */
export function eventuallyRejects(attempt: () => Promise<unknown>, text = '') {
  return eventually(() =>
    attempt().then(
      () => false,
      (error) => String(error).includes(text),
    ),
  );
}
