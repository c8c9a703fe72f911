import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { removeFolder, tempFolder } from './paths.ts';

function headersOf(head: string): Record<string, string> {
  const lines = [...head.matchAll(/^([\w-]+): (.*)$/gm)];
  return Object.fromEntries(lines.map(([, name = '', value]) => [name.toLowerCase(), value]));
}

function parse(output: string) {
  const start = output.search(/^HTTP\/1\.1 \d{3}/m);
  const [head = '', text = ''] = output.slice(start).split('\r\n\r\n');
  const headers = headersOf(head);
  return {
    /** The request's headers, which -v shows. */
    sent: headersOf(output.slice(0, start)),
    status: Number(head.split(' ')[1]),
    headers,
    body: headers['content-type']?.includes('json') ? JSON.parse(text) : text,
  };
}

/** A shell in which HTTPie keeps its sessions in a temporary folder and never looks for updates. */
export function httpieShell() {
  const folder = tempFolder('httpie');
  const settings = { disable_update_warnings: true, default_options: ['--ignore-stdin'] };
  writeFileSync(join(folder, 'config.json'), JSON.stringify(settings));
  const env = { PATH: process.env.PATH, HOME: folder, HTTPIE_CONFIG_DIR: folder };

  async function output(command: string): Promise<string> {
    const args = ['--norc', '-o', 'pipefail', '-c', command];
    return (await promisify(execFile)('bash', args, { env, cwd: folder })).stdout;
  }

  return {
    output,
    /** Runs a command that starts with `http` or `https`, and reads what a terminal would show. */
    async exchange(command: string) {
      const shown = / -v /.test(command) ? command : command.replace(' ', ' --print=hb ');
      return parse(await output(shown));
    },
    remove: () => removeFolder(folder),
  };
}
