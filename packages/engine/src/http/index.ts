export * from './authorization.ts';
export * from './body-formats.ts';
export * from './cookies.ts';
export * from './header-value.ts';
export * from './ip-ranges.ts';
export * from './manager-cookie.ts';
export * from './reply.ts';
export * from './request.ts';
