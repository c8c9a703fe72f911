import type { Candidate } from './candidate.ts';

type Rules = Candidate<unknown>;
type Accepted = Rules['headers'][number]['accepted'];

/** The name is empty for any host. */
export function splitHostKey(hostKey: string): { name: string; port: string | undefined } {
  const port = /:(\d+)$/.exec(hostKey);
  return { name: port ? hostKey.slice(0, port.index) : hostKey, port: port?.[1] };
}

function nameCovers(wide: string, narrow: string): boolean {
  if (wide === '' || wide === narrow) return true;
  if (wide.startsWith('*.')) return narrow.endsWith(wide.slice(1));
  return wide.endsWith('.*') && narrow.startsWith(wide.slice(0, -1));
}

function hostsOverlap(leftKey: string, rightKey: string): boolean {
  const [left, right] = [splitHostKey(leftKey), splitHostKey(rightKey)];
  if (left.port && right.port && left.port !== right.port) return false;
  if (nameCovers(left.name, right.name) || nameCovers(right.name, left.name)) return true;
  // `*.b` and `a.*` meet at `a.b`.
  const names = [left.name, right.name];
  return names.some((name) => name.startsWith('*.')) && names.some((name) => name.endsWith('.*'));
}

const listsOverlap = (left: readonly string[] | null, right: readonly string[] | null) =>
  left === null || right === null || left.some((item) => right.includes(item));

const listCovers = (wide: readonly string[] | null, narrow: readonly string[] | null) =>
  wide === null || (narrow?.every((item) => wide.includes(item)) ?? false);

const valuesOverlap = (left: Accepted, right: Accepted) =>
  left instanceof RegExp || right instanceof RegExp || listsOverlap([...left], [...right]);

const valuesCover = (wide: Accepted, narrow: Accepted) =>
  wide instanceof RegExp || narrow instanceof RegExp
    ? wide instanceof RegExp && String(wide) === String(narrow)
    : listCovers([...wide], [...narrow]);

/** Whether one request could match both. In doubt yes: a regex stands for all that its literal start does. */
export function overlaps(left: Rules, right: Rules): boolean {
  return (
    (left.prefix.startsWith(right.prefix) || right.prefix.startsWith(left.prefix)) &&
    listsOverlap(left.methods, right.methods) &&
    listsOverlap(left.snis, right.snis) &&
    left.headers.every(({ name, accepted }) =>
      right.headers.every((other) => other.name !== name || valuesOverlap(accepted, other.accepted)),
    ) &&
    hostsOverlap(left.hostKey, right.hostKey)
  );
}

/** Whether `wide` matches every request that `narrow` does. In doubt no. */
export function covers(wide: Rules, narrow: Rules): boolean {
  const [wideHost, narrowHost] = [splitHostKey(wide.hostKey), splitHostKey(narrow.hostKey)];
  return (
    (wide.regex ? String(wide.regex) === String(narrow.regex) : narrow.prefix.startsWith(wide.prefix)) &&
    nameCovers(wideHost.name, narrowHost.name) &&
    (wideHost.port === undefined || wideHost.port === narrowHost.port) &&
    listCovers(wide.methods, narrow.methods) &&
    listCovers(wide.snis, narrow.snis) &&
    wide.headers.every(({ name, accepted }) =>
      narrow.headers.some((other) => other.name === name && valuesCover(accepted, other.accepted)),
    )
  );
}
