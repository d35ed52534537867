import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type LoginAnswer, type LoginInput, TooManyAttempts, Unauthorized } from '#contracts';
import { isActive } from '../directory/records.js';
import { Challenges } from '../second-factor/challenges.js';
import type { User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { findByLogin, loginOf } from '../users/user-docs.js';
import { isPassword } from './passwords.js';
import { Sessions } from './sessions.js';
import { Throttle } from './throttle.js';

@Injectable()
export class PasswordLogin {
  constructor(
    private readonly store: SecurityStore,
    private readonly sessions: Sessions,
    private readonly challenges: Challenges,
    private readonly throttle: Throttle,
  ) {}

  async logIn(
    reply: FastifyReply,
    { username, password, device }: LoginInput,
  ): Promise<LoginAnswer> {
    const named = await findByLogin(this.store, username);
    const check = async (): Promise<User | null> => {
      const isRight = await isPassword(named?.passwordHash ?? null, password);
      if (isRight && named && isActive(named)) return named;
      const reason = named ? (isRight ? 'inactive' : 'wrong-password') : 'unknown-name';
      this.sessions.noteRefusal(reply, named, reason);
      return null;
    };
    // A new password starts a new count, so that a reset ends a lock-out.
    const name = `login ${named?.credentials ?? 0} ${loginOf(username)}`;
    const user = await this.throttle
      .guess(name, this.sessions.addressOf(reply), check)
      .catch((error: unknown) => {
        if (error instanceof TooManyAttempts) this.sessions.noteRefusal(reply, named, error.kind);
        throw error;
      });
    // A locked account is told no more, or its password could still be guessed.
    if (!user) throw new Unauthorized('The name or the password is wrong.');

    const challenge = await this.challenges.begin(reply, user, device);
    if (challenge) throw challenge;
    return this.sessions.open(reply, user, 'password');
  }
}
