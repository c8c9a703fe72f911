import { type EchoedRequest, startEchoService } from '@gatehouse/demo/echo';

/** An echo service that remembers its calls, so that a test can show that a request never arrived. */
export async function startEcho(tls?: { key: string; cert: string }) {
  const calls: EchoedRequest[] = [];
  const echo = await startEchoService({ tls, onRequest: (call) => calls.push(call) });
  return {
    ...echo,
    calls,
    /** For concurrent tests that share one service, each under a path of its own. */
    callsTo: (path: string) => calls.filter((call) => call.path === path || call.path.startsWith(`${path}/`)),
  };
}

export type Echo = Awaited<ReturnType<typeof startEcho>>;
