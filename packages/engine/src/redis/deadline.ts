/** Fails with a message that names the server, be it slow or at fault. */
export async function answerWithin<T>(server: string, timeoutMs: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs);
  });
  try {
    return await Promise.race([work, deadline]);
  } catch (error) {
    throw new Error(`${server}: ${(error as Error).message}`);
  } finally {
    clearTimeout(timer);
  }
}
