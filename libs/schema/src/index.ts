export { type BuiltSchema, buildSchema } from './build/build-schema.js';
export { formType } from './build/form-type.js';
export { type CacheLifetime, secondsToCache } from './cache-lifetime.js';
export { type ConfigPath, DeclarationReader } from './declare/declaration-reader.js';
export * from './declare/declarations.js';
export type { FieldsOf } from './declare/fields-of.js';
export { originOf } from './declare/origin.js';
export { describeType } from './describe.js';
export { Drafts, type Webspace } from './drafts.js';
export { adoptFields, checkFields } from './fields/check-fields.js';
export type { SaveContext } from './fields/missing-values.js';
export { publicFields } from './fields/public-fields.js';
export { type Reference, referencesIn, withReferences } from './fields/references.js';
export { type SearchText, plainTextOf, searchTexts, searchedPartsOf } from './fields/searchable.js';
export { type Finding, Findings, type Source, formatFinding } from './findings.js';
export type {
  Collection,
  Column,
  ContentType,
  FieldSet,
  Property,
  Section,
  Translated,
  TreeRef,
  TypeKind,
} from './model.js';
export type { CustomTypes } from './properties/custom.js';
export { isBuiltInPropertyType } from './properties/property-types.js';
export { Schema } from './schema.js';
export { signatureOf } from './signature.js';
export { readSulu } from './sulu/read-sulu.js';
export type { Summary } from './summary.js';
export { typescriptOf } from './typescript.js';
