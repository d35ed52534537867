import { randomBytes, randomInt } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import { hashToken } from '#access';

const STEP_MS = 30_000;

/** People type codes with the spaces and hyphens that they are shown with. */
export function plain(code: string): string {
  return code.replace(/[\s-]/g, '').toLowerCase();
}

export function newTotp(username: string): { secret: string; uri: string } {
  const totp = new TOTP({ issuer: 'Coppice', label: username, secret: new Secret({ size: 20 }) });
  return { secret: totp.secret.base32, uri: totp.toString() };
}

/** The time step that a code is for, if that is the present one or next to it. */
export function stepOf(secret: string, code: string): number | null {
  if (!/^\d{6}$/.test(plain(code))) return null;
  const timestamp = Date.now();
  const delta = new TOTP({ secret }).validate({ token: plain(code), timestamp, window: 1 });
  return delta === null ? null : Math.floor(timestamp / STEP_MS) + delta;
}

export function newMailCode(): string {
  return String(randomInt(100_000_000)).padStart(8, '0');
}

/** Keyed with the challenge, which is not stored, since eight digits alone are soon tried. */
export function hashMailCode(challenge: string, code: string): string {
  return hashToken(`${challenge} ${plain(code)}`);
}

export function hashRecoveryCode(code: string): string {
  return hashToken(plain(code));
}

/** Of 80 bits each, so a fast hash is enough. */
export function newRecoveryCodes(): string[] {
  return Array.from({ length: 10 }, () =>
    randomBytes(10)
      .toString('hex')
      .replace(/.{5}(?!$)/g, '$&-'),
  );
}
