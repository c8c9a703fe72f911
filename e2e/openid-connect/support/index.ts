export * from '../../support/index.ts';
export { CLIENT, now, type Realm, sendBack } from './realm.ts';
export { startScriptedProvider } from './scripted-provider.ts';
export { type Site, untilServed } from './site.ts';
export { BROWSER_METHODS, type Stage, useStage } from './stage.ts';
