// Safe for browser code: nothing here imports Node.
export * as field from './builders.ts';
export * as checks from './checks.ts';
export * from './convert-form.ts';
export * from './decode-form.ts';
export * from './field.ts';
export * from './input-limits.ts';
export * from './nested-aliases.ts';
export * from './problem.ts';
export * from './transform.ts';
export * from './validate.ts';
export * from './vault-reference.ts';
