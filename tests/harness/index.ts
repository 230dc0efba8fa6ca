export { launch, type App } from './app';
export { jsonLines, nexusLog } from './evidence';
export { l7gsPack } from './packs';
export { eventually, freePort, root } from './processes';
