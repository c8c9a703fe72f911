export * from './catalog.ts';
export * from './validate-entity.ts';
