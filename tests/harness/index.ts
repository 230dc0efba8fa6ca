export { launch, type App } from './app';
export { jsonLines, nexusLog } from './evidence';
export { eventually, freePort, root } from './processes';
