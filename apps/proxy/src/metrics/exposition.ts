import type { Labels } from '@gatehouse/engine/metrics';
import { BUCKETS_MS, type Histogram } from './histogram.ts';

export const EXPOSITION_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

export interface Sample {
  labels: Labels;
  value: number | Histogram;
}

export interface Family {
  name: string;
  help: string;
  type: 'counter' | 'gauge' | 'histogram';
  samples: Iterable<Sample>;
}

const escaped = (text: string) => text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');

function line(name: string, labels: Labels, value: number): string {
  const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(text)}"`);
  return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`;
}

function linesOf(name: string, { labels, value }: Sample): string {
  if (typeof value === 'number') return line(name, labels, value);
  let total = 0;
  const buckets = value.counts.map((count, index) => {
    const bound = BUCKETS_MS[index];
    total += count;
    return line(`${name}_bucket`, { ...labels, le: bound ? String(bound / 1000) : '+Inf' }, total);
  });
  return (
    buckets.join('') + line(`${name}_sum`, labels, value.sumMs / 1000) + line(`${name}_count`, labels, total)
  );
}

/** Prometheus's text format. */
export function expose(families: readonly Family[]): string {
  return families
    .map(({ name: short, help, type, samples }) => {
      const name = `gatehouse_${short}`;
      const lines = [...samples].map((sample) => linesOf(name, sample));
      return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`;
    })
    .join('');
}
