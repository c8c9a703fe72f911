export const BUCKETS_MS = [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000];

/** Plain data, so that it passes between processes. The last count is of what exceeds every bucket. */
export interface Histogram {
  counts: number[];
  sumMs: number;
}

export const emptyHistogram = (): Histogram => ({ counts: [0, ...BUCKETS_MS.map(() => 0)], sumMs: 0 });

export function observe(histogram: Histogram, ms: number): void {
  let index = 0;
  while (index < BUCKETS_MS.length && ms > (BUCKETS_MS[index] as number)) index++;
  (histogram.counts[index] as number)++;
  histogram.sumMs += ms;
}

export function addHistogram(total: Histogram, { counts, sumMs }: Histogram): void {
  total.counts = total.counts.map((count, index) => count + (counts[index] ?? 0));
  total.sumMs += sumMs;
}
