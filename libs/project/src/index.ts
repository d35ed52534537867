export { z } from 'zod';
export {
  type CollectionDeclaration,
  type FieldsDeclaration,
  type FieldsOf,
  type TypeDeclaration,
  defineCollection,
  defineType,
} from '#schema';
export { type DeclaredTree, type ProjectConfig, defineConfig } from './config.js';
export * from './extensions.js';
export { type ProjectReport, checkProject, loadProject } from './load-project.js';
export { Project, ProjectError } from './project.js';
