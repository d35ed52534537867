export { type ProjectConfig, defineConfig } from './config.js';
export { type Project, ProjectError, loadProject } from './load-project.js';
