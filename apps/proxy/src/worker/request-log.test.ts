import pino from 'pino';
import { expect, test, vi } from 'vitest';
import { TROUBLE_LINES_PER_SECOND } from '../limits.ts';
import { RequestLog } from './request-log.ts';

test('with the access log off, a flood of refusals is cut short and counted', ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const lines = [];
  const log = new RequestLog(pino({}, { write: (line) => lines.push(JSON.parse(line)) }), false);
  const decision = {
    outcome: 'forbidden',
    reason: 'scope_missing',
    parameter: 'scopes_required',
    expected: 'a',
    received: 'b',
  };
  const refuse = () => log.record({ request: { path: '/' }, status: 403, decision });
  for (let count = 0; count < TROUBLE_LINES_PER_SECOND + 7; count++) refuse();
  vi.advanceTimersByTime(1000);
  refuse();
  expect(lines).toHaveLength(TROUBLE_LINES_PER_SECOND + 2);
  expect(lines.slice(-2)).toMatchObject([{ count: 7 }, decision]);
});
