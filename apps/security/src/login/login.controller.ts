import { Body, Controller, Header, Post, Res } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Actor, AdminApi, type Grant, SESSION_COOKIE } from '#access';
import { type LoginAnswer, type LoginInput, Problem, loginAnswer, loginInput } from '#contracts';
import { Answers, Public } from '#platform';
import { Tokens } from '../tokens/tokens.js';
import { Passwords } from './passwords.js';

const SESSION_MS = 12 * 3600_000;

@Controller('admin/api')
export class LoginController {
  constructor(
    private readonly passwords: Passwords,
    private readonly tokens: Tokens,
    private readonly http: HttpAdapterHost,
  ) {}

  @Post('login')
  @Public()
  @ApiTags('security')
  @Header('cache-control', 'no-store')
  @Answers(200, 'Log in', loginAnswer)
  async login(
    @Body({ schema: loginInput }) { username, password }: LoginInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<LoginAnswer> {
    const user = await this.passwords.userWith(username, password);
    if (!user) throw new Problem(401, 'unauthorized', 'The name or the password is wrong.');

    const expiresAt = new Date(Date.now() + SESSION_MS);
    const owner = { userId: user._id, username };
    const { secret } = await this.tokens.issue({ ...owner, kind: 'session', name: '', expiresAt });
    this.http.httpAdapter.setCookie(reply, SESSION_COOKIE, secret, {
      path: '/admin',
      httpOnly: true,
      sameSite: 'strict',
      // Believing a forged header only makes the cookie stricter.
      secure: reply.request.headers['x-forwarded-proto'] === 'https',
      expires: expiresAt,
    });
    return { token: secret, expiresAt: expiresAt.toISOString() };
  }

  @Post('logout')
  @AdminApi('security')
  @Answers(204, 'Revoke the token of this request')
  async logout(
    @Actor() actor: Grant,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const { enforced } = await this.tokens.revoke({ _id: actor.tokenId });
    this.http.httpAdapter.clearCookie(reply, SESSION_COOKIE, { path: '/admin' });
    if (!enforced) reply.status(202);
  }
}
