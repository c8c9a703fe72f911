import { type Finding, type SourceFile, variablesUsedBy } from '@gatehouse/engine/declarative';
import { localUrl } from '@gatehouse/engine/process';
import type { Difference, Written } from '@gatehouse/manager';
import { parseSettings } from '../settings/parse.ts';
import { httpUrl } from '../settings/values.ts';
import { EXIT, type Invocation, Stop } from './usage.ts';

export class FilesRefused extends Error {
  readonly errors: Finding[];

  constructor(errors: Finding[]) {
    super('The files were refused');
    this.errors = errors;
  }
}

/** Sends the files as they are, with the values of just those variables that they name. */
export function formOf(files: readonly SourceFile[]): FormData {
  const form = new FormData();
  for (const { name, bytes } of files)
    form.append('config', new Blob([bytes as Uint8Array<ArrayBuffer>]), name);
  for (const name of variablesUsedBy(files)) {
    const value = process.env[name];
    if (value !== undefined) form.append(`env.${name}`, new Blob([value]));
  }
  return form;
}

export class AdminClient {
  readonly url: string;
  readonly #workspace: string | undefined;
  readonly #token: string | undefined;

  constructor(flags: Invocation['flags']) {
    const { ADMIN_URL, ADMIN_LISTEN, ADMIN_TOKEN } = parseSettings(process.env).settings;
    const url = flags['admin-url'] ?? ADMIN_URL ?? (ADMIN_LISTEN && localUrl(ADMIN_LISTEN));
    if (!url || !httpUrl.safeParse(url).success || new URL(url).username || new URL(url).password) {
      throw new Stop(
        EXIT.usage,
        'Give the Admin API as --admin-url http://HOST:PORT, with no user name in it.',
      );
    }
    this.url = url.replace(/\/+$/, '');
    this.#workspace = flags.workspace;
    this.#token = (flags.token ?? ADMIN_TOKEN)?.trim();
    if (this.#token && !/^[\x21-\x7e]+$/.test(this.#token))
      throw new Stop(EXIT.usage, 'That is not an API token.');
  }

  /** The text of a successful answer, or null when the gateway is DB-less and does not do this. */
  async call(path: string, body?: FormData): Promise<string | null> {
    const prefix = this.#workspace === undefined ? '' : `/${encodeURIComponent(this.#workspace)}`;
    const { status, text } = await this.#send(this.url + prefix + path, body);
    if (status < 300) return text;
    const { code, message, fields } = this.#parse(text);
    if (code === 12) return null;
    if (code === 14) throw new FilesRefused(fields.errors);
    if (status === 404 && prefix) throw new Stop(EXIT.refused, `There is no workspace "${this.#workspace}".`);
    const hint = status === 401 ? '. Set GATEHOUSE_ADMIN_TOKEN, or pass --token' : '';
    const refusesChange = [400, 409, 413].includes(status);
    throw new Stop(
      refusesChange ? EXIT.refused : EXIT.noGateway,
      `${this.url} answered ${status}: ${message}${hint}`,
    );
  }

  #parse(text: string) {
    try {
      return Object(JSON.parse(text));
    } catch {
      throw this.stranger();
    }
  }

  stranger(): Stop {
    return new Stop(EXIT.noGateway, `${this.url} does not answer as Gatehouse's Admin API.`);
  }

  /** The answer to a diff or an apply. */
  outcome(text: string | null): Difference & Partial<Written> {
    const answer = this.#parse(text ?? '');
    if (!answer.summary || !answer.changes) throw this.stranger();
    return answer;
  }

  async #send(url: string, body?: FormData) {
    try {
      const response = await fetch(url, {
        method: body ? 'POST' : 'GET',
        headers: this.#token ? { 'kong-admin-token': this.#token } : {},
        body,
        // A redirect would take the token and the secrets elsewhere.
        redirect: 'error',
      });
      return { status: response.status, text: await response.text() };
    } catch (error) {
      const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
      throw new Stop(
        EXIT.noGateway,
        `No answer from the Admin API at ${this.url}: ${cause.message || cause.code}.`,
      );
    }
  }
}
