import { expect, test } from 'vitest';
import { MAX_METRIC_SERIES } from '../limits.ts';
import { emptyHistogram, observe } from './histogram.ts';
import { NodeMetrics } from './node-metrics.ts';

const status = { ready: true, version: '1', revision: 4, manager: { reachable: true }, workers: [] };

test('buckets are cumulative, in seconds, and include their bound', () => {
  const metrics = new NodeMetrics(() => 'a"b');
  const duration = emptyHistogram();
  for (const ms of [1, 7, 60_000]) observe(duration, ms);
  const tally = { endings: [], duration, proxyLatency: emptyHistogram(), upstreamLatency: emptyHistogram() };
  metrics.add({ tallies: [tally, tally], increments: [] });
  const name = 'gatehouse_request_duration_seconds';
  expect(metrics.text(status, 7).split('\n')).toEqual(
    expect.arrayContaining([
      `# TYPE ${name} histogram`,
      `${name}_bucket{workspace="a\\"b",le="0.001"} 2`,
      `${name}_bucket{workspace="a\\"b",le="0.01"} 4`,
      `${name}_bucket{workspace="a\\"b",le="30"} 4`,
      `${name}_bucket{workspace="a\\"b",le="+Inf"} 6`,
      `${name}_sum{workspace="a\\"b"} 120.016`,
      'gatehouse_revision_lag 3',
    ]),
  );
});

test('series past the limit are added up under one', () => {
  const metrics = new NodeMetrics(String);
  const increments = Array.from({ length: MAX_METRIC_SERIES + 9 }, (_, index) => ({
    name: 'calls_total',
    help: '',
    labels: { to: String(index) },
    value: 1,
  }));
  metrics.add({ tallies: [], increments });
  const lines = metrics.text(status, 4).match(/^gatehouse_calls_total.*/gm);
  expect([lines.length, lines.at(-1)]).toEqual([
    MAX_METRIC_SERIES + 1,
    'gatehouse_calls_total{to="other"} 9',
  ]);
});
