import { expect, test } from 'vitest';
import { BATCH_OTHERS, BATCH_REFUSALS } from '../limits.ts';
import { Recorder } from './recorder.ts';

const linked = { workspaceId: 'w', route: { id: 'r', name: null }, chain: [] };
const ended = (status, decision) => ({ request: {}, linked, status, decision, startedAt: 0, attempts: 0 });

test('floods are counted in full, sampled, and hide no other refusal', () => {
  const recorder = new Recorder();
  const flood = ended(401, { outcome: 'unauthorized', reason: 'credentials_missing' });
  for (let count = 0; count < 5000; count++) {
    recorder.record(ended(200, null));
    recorder.record(flood);
  }
  recorder.record(
    ended(403, { outcome: 'forbidden', reason: 'scope_missing', received: 'x'.repeat(50_000) }),
  );
  recorder.record(ended(null, null));

  const { tallies, decisions } = recorder.takeBatch();
  expect(
    tallies[0].endings.map(({ reason, count }) => [
      reason,
      count,
      decisions.filter((row) => row.reason === reason).length,
    ]),
  ).toEqual([
    ['forwarded', 5000, BATCH_OTHERS.alike],
    ['credentials_missing', 5000, BATCH_REFUSALS.alike],
    ['scope_missing', 1, 1],
    ['client_left', 1, 1],
  ]);
  expect(decisions.at(-2).received).toHaveLength(701);
  expect(recorder.takeBatch()).toBeNull();
});
