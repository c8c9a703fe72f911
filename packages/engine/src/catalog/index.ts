export * from './catalog.ts';
export * from './relations.ts';
export * from './validate-entity.ts';
