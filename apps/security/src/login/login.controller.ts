import { Body, Controller, Header, Post, Res, applyDecorators } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { AdminApi, NeedsLogin } from '#access';
import { AuditsItself } from '#audit';
import {
  type LoginAnswer,
  type LoginInput,
  type SecondFactorInput,
  loginAnswer,
  loginInput,
  secondFactorInput,
} from '#contracts';
import { Answers, Public } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Challenges } from '../second-factor/challenges.js';
import { PasswordLogin } from './password-login.js';
import { Sessions } from './sessions.js';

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
    private readonly passwords: PasswordLogin,
    private readonly sessions: Sessions,
    private readonly challenges: Challenges,
  ) {}

  @Post('login')
  @LoginStep()
  @Answers(200, 'Log in; a user with a second factor gets 401 with a challenge', loginAnswer)
  login(
    @Body({ schema: loginInput }) input: LoginInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<LoginAnswer> {
    return this.passwords.logIn(reply, input);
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
  logout(@Calling() call: Call, @Res({ passthrough: true }) reply: FastifyReply): Promise<void> {
    return this.sessions.close(reply, call.actor, call);
  }
}
