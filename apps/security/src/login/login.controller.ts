import { Body, Controller, Post, Res, applyDecorators, Header } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { AdminApi, NeedsLogin } from '#access';
import { AuditsItself } from '#audit';
import {
  type LoginAnswer,
  type LoginInput,
  type SecondFactorInput,
  TooManyAttempts,
  Unauthorized,
  loginAnswer,
  loginInput,
  secondFactorInput,
} from '#contracts';
import { Answers, Public } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { isActive } from '../directory/records.js';
import { Challenges } from '../second-factor/challenges.js';
import type { User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { findByLogin, loginOf } from '../users/user-docs.js';
import { isPassword } from './passwords.js';
import { SESSION, Sessions } from './sessions.js';
import { Throttle } from './throttle.js';

/** For the routes that come before a session. */
export function LoginStep(): MethodDecorator {
  return applyDecorators(
    Public(),
    ApiTags('login'),
    Header('cache-control', 'no-store'),
    AuditsItself(),
  );
}

@Controller('admin/api')
export class LoginController {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly sessions: Sessions,
    private readonly challenges: Challenges,
    private readonly throttle: Throttle,
  ) {}

  @Post('login')
  @LoginStep()
  @Answers(200, 'Log in; a user with a second factor gets 401 with a challenge', loginAnswer)
  async login(
    @Body({ schema: loginInput }) { username, password, device }: LoginInput,
    @Res({ passthrough: true }) reply: FastifyReply,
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

  @Post('login/second-factor')
  @LoginStep()
  @Answers(200, 'Answer the challenge of a login', loginAnswer)
  secondFactor(
    @Body({ schema: secondFactorInput }) input: SecondFactorInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<LoginAnswer> {
    return this.challenges.answer(reply, input);
  }

  @Post('logout')
  @AdminApi('login')
  @NeedsLogin()
  @Answers(204, 'Revoke the token of this request')
  async logout(
    @Calling() call: Call,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const { id = '', userId = null } = call.actor.request?.token ?? {};
    await this.directory.change(call, async (change) => {
      await change.removeTokens({ _id: id });
      change.deed = { resource: 'session', action: 'logout', resourceId: userId };
    });
    this.sessions.clearCookie(reply, SESSION);
  }
}
