export type { CollectionDeclaration, FieldsDeclaration, FieldsOf, TypeDeclaration } from '#schema';
export * from './authoring.js';
export type { DeclaredTree, ProjectConfig } from './config.js';
export type * from './delivery.js';
export * from './extensions.js';
export { type ProjectReport, checkProject, loadProject } from './load-project.js';
export type { SignOnProvider } from './sign-on.js';
export type * from './site.js';
export { Project, ProjectError } from './project.js';
