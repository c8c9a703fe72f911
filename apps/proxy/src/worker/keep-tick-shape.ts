import { createHook } from 'node:async_hooks';

const kept: object[] = [];

/**
 * Holds on to one of the records that `process.nextTick` makes. A full collection that finds none drops their
 * hidden class, and V8 then builds each one the slow way for good, which costs a twentieth of a request.
 */
export function keepTickShape(): void {
  const hook = createHook({ init: (_id, _type, _trigger, record) => void kept.push(record) }).enable();
  process.nextTick(() => {});
  hook.disable();
}
