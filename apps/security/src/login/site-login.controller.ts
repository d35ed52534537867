import { Controller, Post, Res } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { AccessModel, MEMBER_COOKIE, REALMS_COOKIE } from '#access';
import { Problem, loginInput, parseInput, secondFactorInput } from '#contracts';
import { Answers, Public, STREAMED_BODY, cookieOf, formOf, returnPath } from '#platform';
import { Challenges } from '../second-factor/challenges.js';
import { PasswordLogin } from './password-login.js';
import { type Cookie, Sessions } from './sessions.js';

const MEMBER: Cookie = { name: MEMBER_COOKIE, path: '/', sameSite: 'lax' };
const CHALLENGE: Cookie = { name: 'coppice_challenge', path: '/_coppice', sameSite: 'strict' };
const CHALLENGE_MS = 600_000;

/** For the forms of a rendered site. Each sends its visitor back to `next`. */
@ApiTags('login')
@Public()
@Controller('_coppice')
export class SiteLoginController {
  constructor(
    private readonly passwords: PasswordLogin,
    private readonly challenges: Challenges,
    private readonly sessions: Sessions,
    private readonly access: AccessModel,
  ) {}

  @Post('login')
  @RouteConfig(STREAMED_BODY)
  @Answers(303, 'Log in with a form: username and password, or the code of a second factor')
  async login(@Res() reply: FastifyReply): Promise<void> {
    const { username, password, code, next } = await formOf(reply.request.raw);
    let outcome: string | undefined;
    try {
      const challenge = cookieOf(reply.request, CHALLENGE.name);
      const { token, expiresAt } = await (code === undefined
        ? this.passwords.logIn(reply, parseInput(loginInput, { username, password }))
        : this.challenges.answer(reply, parseInput(secondFactorInput, { challenge, code })));
      this.sessions.setCookie(reply, MEMBER, token, new Date(expiresAt));
    } catch (error) {
      if (!(error instanceof Problem) || error.status >= 500) throw error;
      const { challenge } = error.extra;
      if (challenge)
        this.sessions.setCookie(reply, CHALLENGE, challenge, new Date(Date.now() + CHALLENGE_MS));
      outcome = challenge ? 'code' : error.status === 429 ? 'limited' : 'failed';
    }
    await reply.header('cache-control', 'no-store').redirect(returnPath(next, outcome), 303);
  }

  @Post('logout')
  @RouteConfig(STREAMED_BODY)
  @Answers(303, "End a site's login, and forget the passwords of realms")
  async logout(@Res() reply: FastifyReply): Promise<void> {
    const { next } = await formOf(reply.request.raw);
    const [token, address] = [cookieOf(reply.request, MEMBER.name), this.sessions.addressOf(reply)];
    const user = token && (await this.access.authenticate(token, address));
    if (user) await this.sessions.close(reply, user, { name: user.name, address });
    for (const name of [MEMBER.name, REALMS_COOKIE])
      this.sessions.clearCookie(reply, { ...MEMBER, name });
    await reply.header('cache-control', 'no-store').redirect(returnPath(next), 303);
  }
}
