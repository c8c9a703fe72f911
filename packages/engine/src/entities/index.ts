export * from './consumers.ts';
export * from './definition.ts';
export * from './plugins.ts';
export * from './routes.ts';
export * from './services.ts';
export * from './workspaces.ts';
