import { z } from 'zod';
import { text, title } from '../values.js';

export const loginInput = z.object({ username: text.max(200), password: text.max(1000) });
export type LoginInput = z.infer<typeof loginInput>;

export const loginAnswer = z.object({ token: z.string(), expiresAt: z.string() });
export type LoginAnswer = z.infer<typeof loginAnswer>;

export const createTokenInput = z.strictObject({
  name: title,
  expiresAt: z.iso
    .datetime({ offset: true })
    .refine((time) => Date.parse(time) > Date.now(), 'Must be in the future')
    .optional(),
});
export type CreateTokenInput = z.infer<typeof createTokenInput>;

export const tokenAnswer = z.object({
  id: z.string(),
  name: z.string(),
  createdAt: z.string(),
  expiresAt: z.string().nullable(),
  token: z.string().optional().describe('Shown only when it is created'),
});
export type TokenAnswer = z.infer<typeof tokenAnswer>;
