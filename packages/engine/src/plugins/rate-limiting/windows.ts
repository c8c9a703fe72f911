export const PERIODS = ['second', 'minute', 'hour', 'day', 'month', 'year'] as const;

export type Period = (typeof PERIODS)[number];

const LENGTHS_MS = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000 };

/** When the window that holds `now` ends. Windows follow the UTC calendar. */
export function windowEnd(period: Period, now: number): number {
  if (period !== 'month' && period !== 'year')
    return (Math.floor(now / LENGTHS_MS[period]) + 1) * LENGTHS_MS[period];
  const date = new Date(now);
  return Date.UTC(date.getUTCFullYear(), period === 'month' ? date.getUTCMonth() + 1 : 12);
}
