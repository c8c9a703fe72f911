import { hostname } from 'node:os';
import { CHANGES_PATH, type ChangesQuery, type ConfigUpdate, NODES_PATH } from '@gatehouse/engine/cluster';
import { isValues } from '@gatehouse/engine/schema';
import { Agent, request } from 'undici';

const CONNECT_TIMEOUT_MS = 2000;
const ANSWER_TIMEOUT_MS = 10_000;
const LEAVE_TIMEOUT_MS = 1000;

function isUpdate(value: unknown): value is ConfigUpdate {
  return (
    isValues(value) &&
    Number.isInteger(value.revision) &&
    typeof value.revisionId === 'string' &&
    typeof value.full === 'boolean' &&
    Array.isArray(value.changes)
  );
}

function parseUpdate(text: string): ConfigUpdate {
  try {
    const update: unknown = JSON.parse(text);
    if (isUpdate(update)) return update;
  } catch {
    // The parser's message would quote the text, which holds secrets.
  }
  throw new Error(
    "The answer is no configuration. GATEHOUSE_MANAGER_URL must name the manager's cluster listener.",
  );
}

/** The manager's cluster endpoint, as one node calls it. */
export class ManagerClient {
  readonly #dispatcher = new Agent({ connectTimeout: CONNECT_TIMEOUT_MS });
  readonly #url: string;
  readonly #headers: Record<string, string>;
  readonly #node: string;
  readonly #listeners: string;

  constructor(managerUrl: string, clusterToken: string, node: string, listeners: string) {
    this.#url = managerUrl.replace(/\/+$/, '');
    this.#headers = { authorization: `Bearer ${clusterToken}` };
    this.#node = node;
    this.#listeners = listeners;
  }

  async changes(
    from: Omit<ChangesQuery, 'node' | 'hostname' | 'listeners'>,
    signal: AbortSignal,
  ): Promise<ConfigUpdate> {
    const query: ChangesQuery = {
      node: this.#node,
      hostname: hostname(),
      listeners: this.#listeners,
      ...from,
    };
    const { statusCode, body } = await request(this.#url + CHANGES_PATH, {
      dispatcher: this.#dispatcher,
      headers: this.#headers,
      query,
      signal,
      headersTimeout: from.wait + ANSWER_TIMEOUT_MS,
      bodyTimeout: from.wait + ANSWER_TIMEOUT_MS,
    });
    if (statusCode === 200) return parseUpdate(await body.text());
    await body.dump();
    const refused = statusCode === 401 || statusCode === 403;
    throw new Error(
      refused ? 'The manager refused GATEHOUSE_CLUSTER_TOKEN.' : `The manager answered ${statusCode}.`,
    );
  }

  /** Tells the manager that writes need not wait for this node. One that is down will find out itself. */
  async leave(): Promise<void> {
    await request(this.#url + NODES_PATH, {
      dispatcher: this.#dispatcher,
      method: 'DELETE',
      headers: this.#headers,
      query: { node: this.#node },
      signal: AbortSignal.timeout(LEAVE_TIMEOUT_MS),
    })
      .then(({ body }) => body.dump())
      .catch(() => {});
    await this.#dispatcher.destroy();
  }
}
