import type { Sample } from './load.ts';

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
}

export const whole = (value: number) => Math.round(value).toLocaleString('en-US');

/** A Markdown table. Its last column compares the first contender with each. */
export function report(results: Map<string, Sample[]>): string {
  const [, ourSamples = []] = [...results][0] ?? [];
  const ourRate = median(ourSamples.map(({ rate }) => rate));
  const rows = [...results].map(([name, samples]) => {
    const rates = samples.map(({ rate }) => rate);
    return [
      name,
      whole(median(rates)),
      `${whole(Math.min(...rates))}–${whole(Math.max(...rates))}`,
      median(samples.map(({ p99Ms }) => p99Ms)).toFixed(1),
      whole(samples.reduce((sum, { failed }) => sum + failed, 0)),
      (ourRate / median(rates)).toFixed(2),
    ];
  });
  const head = ['Proxy', 'Requests/s', 'Range', 'p99 (ms)', 'Failed', 'First ÷ this'];
  const rule = head.map((_, column) => (column === 0 ? '---' : '--:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
