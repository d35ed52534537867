import { randomBytes } from 'node:crypto';
import { v7 as uuid } from 'uuid';
import { hashToken } from '#access';
import type { Change } from '../directory/change.js';
import type { Token } from '../store/documents.js';

export async function issueToken(
  change: Change,
  details: Omit<Token, '_id' | 'hash' | 'createdAt'>,
  secret = `coppice_${randomBytes(32).toString('base64url')}`,
): Promise<{ token: Token; secret: string }> {
  const token = { ...details, _id: uuid(), hash: hashToken(secret), createdAt: new Date() };
  await change.removeTokens({ expiresAt: { $lte: token.createdAt } });
  await change.putToken(token);
  return { token, secret };
}
