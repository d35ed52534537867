import { z } from 'zod';
import { createTreeInput, locale } from '#contracts';
import { type CustomTypes, type SchemaDeclaration, isBuiltInPropertyType } from '#schema';
import { extensionsShape } from './extensions.js';

export const declaredTree = createTreeInput.extend({
  /** By locale, a file that is imported and published when the tree is created. */
  seed: z.record(locale, z.string()).default({}),
});
export type DeclaredTree = z.output<typeof declaredTree>;

const valueSchema = z.custom<CustomTypes[string]>(
  (value) => typeof (value as Partial<CustomTypes[string]> | null)?.['~standard'] === 'object',
  'Must be a zod schema or another Standard Schema',
);

const propertyTypes = z.record(z.string(), valueSchema).superRefine((types, context) => {
  for (const name of Object.keys(types)) {
    if (!isBuiltInPropertyType(name) && name !== 'section') continue;
    context.addIssue({ code: 'custom', path: [name], message: 'Is a built-in property type' });
  }
});

/** Entries of lists are checked one by one later, so that a bad one does not hide the others. */
const entries = z.array(z.unknown()).default([]);

export const configShape = {
  trees: entries,
  types: entries,
  collections: entries,
  settings: z.strictObject({ global: z.unknown(), site: z.unknown() }).partial().default({}),
  propertyTypes: propertyTypes.default({}),
  ...extensionsShape,
};
export type Config = z.output<z.ZodObject<typeof configShape>>;

export interface ProjectConfig
  extends SchemaDeclaration, z.input<z.ZodObject<typeof extensionsShape>> {
  /** Trees that are created at start if they are missing. */
  trees?: z.input<typeof declaredTree>[];
  /** By the name of a custom property type, the schema of its values. */
  propertyTypes?: CustomTypes;
}

/** Gives `coppice.config.ts` its types. */
export function defineConfig(config: ProjectConfig): ProjectConfig {
  return config;
}
