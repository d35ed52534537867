import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Redis } from 'ioredis';
import { Attempts } from '#access';
import { type LoginAnswer, Problem, type SecondFactorInput, Unauthorized } from '#contracts';
import { Mailer, cookieOf } from '#platform';
import { type Cookie, Sessions } from '../login/sessions.js';
import { MINUTE_MS, Tickets } from '../login/tickets.js';
import type { Ticket, User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { hashMailCode, hashRecoveryCode, newMailCode, stepOf } from './codes.js';

export interface Challenge {
  mailCodeHash?: string;
  /** The TOTP secret that is being enrolled. */
  secret?: string;
}

export const CHALLENGE_MS = 10 * MINUTE_MS;

const DEVICE: Cookie = { name: 'coppice_device', path: '/admin/api/login', sameSite: 'lax' };
const DEVICE_MS = 30 * 24 * 60 * MINUTE_MS;

/** The second step of a login. */
@Injectable()
export class Challenges {
  /** By user alone: whoever has the password could else guess from many addresses. */
  private readonly guesses: Attempts;
  private readonly mails: Attempts;

  constructor(
    private readonly store: SecurityStore,
    private readonly tickets: Tickets,
    private readonly sessions: Sessions,
    private readonly mailer: Mailer,
    redis: Redis,
  ) {
    this.guesses = new Attempts(redis, { name: 'code', attempts: 10, seconds: 3600 });
    this.mails = new Attempts(redis, { name: 'code-mail', attempts: 10, seconds: 600 });
  }

  /** Null if the user has no second factor, or comes from a trusted device. */
  async begin(reply: FastifyReply, user: User, given?: string): Promise<Problem | null> {
    if (!user.factor) return null;
    const device = given ?? cookieOf(reply.request, DEVICE.name);
    if (device && (await this.tickets.withUser('device', device))?.user._id === user._id)
      return null;

    const { method } = user.factor;
    let detail =
      'Send the code of your second factor, or a recovery code, to /login/second-factor.';
    // Without the mail, a recovery code must still get the user in.
    const withoutMail = (): Promise<string> =>
      this.tickets.issue('challenge', user, CHALLENGE_MS, () => ({}));
    const challenge =
      method === 'totp'
        ? await withoutMail()
        : await this.byMail('challenge', user).catch((error: unknown) => {
            if (!(error instanceof Problem)) throw error;
            detail = `${error.message} A recovery code can be sent to /login/second-factor.`;
            return withoutMail();
          });
    return new Problem(401, 'second-factor-required', detail, { challenge, method });
  }

  async byMail(kind: 'challenge' | 'enrolment', user: User): Promise<string> {
    if (!user.email) throw new Problem(409, 'no-address', 'The account has no mail address.');
    await this.mails.take(user._id);
    const code = newMailCode();
    const challenge = await this.tickets.issue(kind, user, CHALLENGE_MS, (secret) => ({
      mailCodeHash: hashMailCode(secret, code),
    }));
    const text = `Your code is ${code}\n\nIt holds for ten minutes. If you did not ask for it, someone else knows your password: change it.\n`;
    await this.mailer.send({ to: user.email, subject: 'Your login code', text });
    return challenge;
  }

  async answer(reply: FastifyReply, input: SecondFactorInput): Promise<LoginAnswer> {
    const found = await this.tickets.withUser<Challenge>('challenge', input.challenge);
    if (!found) throw new Unauthorized('The challenge is unknown or has expired. Log in again.');
    const { ticket, user } = found;
    const method = await this.counted(user, () => this.check(user, ticket, input));
    if (!method || !(await this.tickets.spend(ticket))) {
      this.sessions.noteRefusal(reply, user, 'wrong-code');
      throw new Unauthorized('The code is wrong, or was used already.');
    }

    const answer = await this.sessions.open(reply, user, method);
    if (!input.trustDevice) return answer;
    const name = (reply.request.headers['user-agent'] ?? '').slice(0, 200);
    const device = await this.tickets.issue('device', user, DEVICE_MS, () => ({ name }));
    this.sessions.setCookie(reply, DEVICE, device, new Date(Date.now() + DEVICE_MS));
    return { ...answer, device };
  }

  /** `check` gives null for a wrong code. */
  async counted<Found>(user: User, check: () => Promise<Found | null>): Promise<Found | null> {
    // A new password starts a new count, which ends a lock-out by whoever had the old one.
    const who = `${user._id} ${user.credentials}`;
    await this.guesses.take(who);
    const found = await check();
    if (found !== null) await this.guesses.giveBack(who);
    return found;
  }

  /** Each kind of code is used up by the write that accepts it. */
  private async check(
    { _id, factor }: User,
    { data }: Ticket<Challenge>,
    { challenge, code }: SecondFactorInput,
  ): Promise<string | null> {
    const { users } = this.store;
    if (data.mailCodeHash === hashMailCode(challenge, code)) return 'mail';
    const step = factor?.secret ? stepOf(factor.secret, code) : null;
    if (step !== null) {
      const unused = { _id, 'factor.usedStep': { $lt: step } };
      const used = await users.updateOne(unused, { $set: { 'factor.usedStep': step } });
      return used.modifiedCount === 1 ? 'totp' : null;
    }
    const held = { 'factor.recoveryHashes': hashRecoveryCode(code) };
    const used = await users.updateOne({ _id, ...held }, { $pull: held });
    return used.modifiedCount === 1 ? 'recovery-code' : null;
  }
}
