export * from './header-value.ts';
export * from './reply.ts';
export * from './request.ts';
