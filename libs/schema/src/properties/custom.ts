import type { StandardSchemaV1 } from '@standard-schema/spec';
import { z } from 'zod';
import type { PropertyType } from './value-rules.js';

/** By the name of a property type, the schema of its values. */
export type CustomTypes = Record<string, StandardSchemaV1>;

export const anyJson: PropertyType = () => ({ schema: z.unknown() });

export function customType(name: string, custom: StandardSchemaV1): PropertyType {
  const schema = z.unknown().transform((value, context) => {
    const result = custom['~standard'].validate(value);
    if ('then' in result) {
      result.catch(() => undefined);
      throw new Error(`The schema of the property type "${name}" must answer synchronously.`);
    }
    if (!result.issues) return result.value;
    for (const { message, path = [] } of result.issues) {
      const steps = path.map((step) => (typeof step === 'object' ? step.key : step));
      context.addIssue({ code: 'custom', message, path: steps });
    }
    return z.NEVER;
  });
  return () => ({ schema });
}
