export { TreeModule } from './tree.module.js';
