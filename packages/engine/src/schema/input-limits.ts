export const INPUT_LIMITS = { depth: 32, values: 10_000 } as const;

/** Whether parsed input is too deep or too wide to be worth validating. It does not recurse. */
export function exceedsInputLimits(input: unknown): boolean {
  let level = [input];
  let seen = 0;
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > INPUT_LIMITS.depth || seen > INPUT_LIMITS.values) return true;
    level = level.flatMap((value) =>
      typeof value === 'object' && value !== null ? Object.values(value) : [],
    );
    seen += level.length;
  }
  return false;
}
