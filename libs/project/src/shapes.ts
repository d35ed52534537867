import { z } from 'zod';

export const name = z
  .string()
  .regex(/^[a-z][a-z0-9_-]{0,62}$/i, 'Use letters, digits, "-" and "_"');

export const isFunction = (value: unknown): boolean => typeof value === 'function';

export function aFunction<Signature>(): z.ZodType<Signature, Signature> {
  return z.custom<Signature>(isFunction, 'Must be a function');
}
