import { type ListenAddress, localUrl } from '@gatehouse/engine/process';
import type { RunningManager } from '@gatehouse/manager';
import type { RunningProxy } from '@gatehouse/proxy';
import { version } from './package.ts';

export interface Section {
  title: string;
  /** A row without a value is left out. */
  rows: [label: string, value: string | null][];
}

type Addresses = Partial<RunningManager['addresses'] & RunningProxy['addresses']>;

const url = (address?: ListenAddress | null, scheme?: string) => (address ? localUrl(address, scheme) : null);

export function listenersSection(addresses: Addresses): Section {
  return {
    title: `Gatehouse ${version} is ready`,
    rows: [
      ['Manager UI', url(addresses.ui)],
      ['Admin API', url(addresses.admin)],
      ['Proxy', url(addresses.proxy)],
      ['Proxy (TLS)', url(addresses.proxyTls, 'https')],
      ['Status', url(addresses.status)],
      ['Cluster', url(addresses.cluster)],
    ],
  };
}

export function setupSection(setupUrl: string | null): Section {
  return { title: 'Create the first admin with this one-time link', rows: [['Set-up link', setupUrl]] };
}

/** Goes to stderr: stdout carries only JSON logs, and the set-up link must not end up among them. */
export function printBanner(sections: Section[]): void {
  const blocks = sections.flatMap(({ title, rows }) => {
    const lines = rows.flatMap(([label, value]) => (value ? [`  ${label.padEnd(15)}${value}`] : []));
    return lines.length > 0 ? [[title, ...lines].join('\n')] : [];
  });
  console.error(`\n${[...blocks, 'Press Ctrl-C to stop.'].join('\n\n')}\n`);
}
