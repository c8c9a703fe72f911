export type { SourceFile } from './decode.ts';
export * from './export.ts';
export * from './files.ts';
export { describeFinding, type Finding } from './findings.ts';
export { fileKinds, nameOf } from './kinds.ts';
export * from './limits/index.ts';
export * from './plan.ts';
export * from './read.ts';
export * from './serialize.ts';
