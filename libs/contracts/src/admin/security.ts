import { z } from 'zod';
import { paging } from '../list.js';
import { flag, text, title } from '../values.js';
import { factorMethod, idOrName, newPassword } from './accounts.js';

export const futureTime = z.iso
  .datetime({ offset: true })
  .refine((time) => Date.parse(time) > Date.now(), 'Must be in the future');

const login = text.max(254).describe('A name or a mail address');
const secret = text.max(1000);

export const loginInput = z.object({
  username: login,
  password: secret,
  device: secret.optional().describe('Of a trusted device that keeps no cookies'),
});
export type LoginInput = z.infer<typeof loginInput>;

export const loginAnswer = z.object({
  token: z.string(),
  expiresAt: z.string(),
  device: z.string().optional().describe('If the device is to be trusted'),
});
export type LoginAnswer = z.infer<typeof loginAnswer>;

export const secondFactorInput = z.strictObject({
  challenge: secret,
  code: text.max(100).describe('From the app or the mail, or a recovery code'),
  trustDevice: z.boolean().default(false),
});
export type SecondFactorInput = z.infer<typeof secondFactorInput>;

export const forgotPasswordInput = z.strictObject({ username: login });
export type ForgotPasswordInput = z.infer<typeof forgotPasswordInput>;

export const resetPasswordInput = z.strictObject({ token: secret, password: newPassword });
export type ResetPasswordInput = z.infer<typeof resetPasswordInput>;

export const proofInput = z.strictObject({ password: secret.describe('The present one') });
export type ProofInput = z.infer<typeof proofInput>;

export const enrolInput = proofInput.extend({ method: factorMethod });
export type EnrolInput = z.infer<typeof enrolInput>;

export const enrolAnswer = z.object({
  challenge: z.string(),
  secret: z.string().optional().describe('For TOTP, in base 32'),
  uri: z.string().optional().describe('For TOTP, to be shown as a QR code'),
});
export type EnrolAnswer = z.infer<typeof enrolAnswer>;

export const confirmInput = secondFactorInput.omit({ trustDevice: true });
export type ConfirmInput = z.infer<typeof confirmInput>;

export const recoveryCodesAnswer = z.object({ recoveryCodes: z.array(z.string()) });
export type RecoveryCodesAnswer = z.infer<typeof recoveryCodesAnswer>;

export const deviceAnswer = z.object({
  id: z.string(),
  name: z.string(),
  createdAt: z.string(),
  expiresAt: z.string(),
});
export type DeviceAnswer = z.infer<typeof deviceAnswer>;

export const signOnInput = z.strictObject({
  email: text.max(254),
  returnTo: z
    .string()
    .max(2000)
    .regex(/^\/(?![/\\])[!-~]*$/, 'Must be a path of this host')
    .optional()
    .describe('Where the browser goes afterwards; without it the answer is that of a login'),
});
export type SignOnInput = z.infer<typeof signOnInput>;

export const createTokenInput = z.strictObject({
  name: title,
  role: idOrName.optional().describe('Limits it to this role; without one it acts as its owner'),
  expiresAt: futureTime.optional(),
});
export type CreateTokenInput = z.infer<typeof createTokenInput>;

export const tokensQuery = paging.extend({
  all: flag.default(false).describe("Everyone's, for an administrator"),
});
export type TokensQuery = z.infer<typeof tokensQuery>;

export const tokenAnswer = z.object({
  id: z.string(),
  name: z.string(),
  userId: z.string(),
  role: z.string().nullable(),
  createdAt: z.string(),
  expiresAt: z.string().nullable(),
  token: z.string().optional().describe('Shown only when it is created'),
});
export type TokenAnswer = z.infer<typeof tokenAnswer>;
