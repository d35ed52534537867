import { Body, Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Redis } from 'ioredis';
import { z } from 'zod';
import { Attempts } from '#access';
import {
  type LoginAnswer,
  NotFound,
  Problem,
  type SignOnInput,
  Unauthorized,
  loginAnswer,
  signOnInput,
} from '#contracts';
import { Answers, cookieOf } from '#platform';
import { Directory } from '../directory/directory.js';
import { LoginStep } from '../login/login.controller.js';
import { type Cookie, Sessions } from '../login/sessions.js';
import { MINUTE_MS, Tickets } from '../login/tickets.js';
import { PublicUrl } from '../mail/public-url.js';
import { Challenges } from '../second-factor/challenges.js';
import type { User } from '../store/documents.js';
import { matchUser } from './match-user.js';
import { type Checks, Providers } from './providers.js';

const ROUTE = '/admin/api/login/sso';
const CALLBACK = `${ROUTE}/callback`;

/** Lax, since the browser comes back from another site. It ties the answer to the one that asked. */
const STARTED: Cookie = { name: 'coppice_sso', path: ROUTE, sameSite: 'lax' };
const PATIENCE_MS = 10 * MINUTE_MS;

type Started = Checks & Pick<SignOnInput, 'returnTo'>;

@Controller(ROUTE)
export class SignOnController {
  private readonly starts: Attempts;

  constructor(
    private readonly directory: Directory,
    private readonly providers: Providers,
    private readonly tickets: Tickets,
    private readonly sessions: Sessions,
    private readonly challenges: Challenges,
    private readonly publicUrl: PublicUrl,
    redis: Redis,
  ) {
    this.starts = new Attempts(redis, { name: 'sign-on', attempts: 600, seconds: 600 });
  }

  @Post()
  @LoginStep()
  @Answers(200, 'Begin single sign-on; send the browser to the URL', z.object({ url: z.string() }))
  async begin(
    @Body({ schema: signOnInput }) { email, returnTo }: SignOnInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<{ url: string }> {
    const provider = this.providers.of(email);
    if (!provider) throw new NotFound('No provider is set up for the domain of this address.');
    await this.starts.take(this.sessions.addressOf(reply));
    const { url, checks } = await this.providers.begin(
      provider,
      email,
      this.publicUrl.of(CALLBACK),
    );
    const secret = await this.tickets.issue('sign-on', null, PATIENCE_MS, () => ({
      ...checks,
      returnTo,
    }));
    this.sessions.setCookie(reply, STARTED, secret, new Date(Date.now() + PATIENCE_MS));
    return { url };
  }

  @Get('callback')
  @LoginStep()
  @Answers(
    200,
    'Where the provider sends the browser back; 303 to returnTo if one was given',
    loginAnswer,
  )
  async finish(@Res({ passthrough: true }) reply: FastifyReply): Promise<LoginAnswer | undefined> {
    const secret = cookieOf(reply.request, STARTED.name) ?? '';
    const ticket = await this.tickets.find<Started>('sign-on', secret);
    if (!ticket || !(await this.tickets.spend(ticket)))
      throw new Unauthorized('This browser has begun no sign-on, or it has expired.');
    this.sessions.clearCookie(reply, STARTED);
    const user = await this.userOf(reply, ticket.data).catch((error: unknown) => {
      if (error instanceof Problem) this.sessions.noteRefusal(reply, null, error.message);
      throw error;
    });

    const { returnTo } = ticket.data;
    const problem = await this.challenges.begin(reply, user);
    if (problem && returnTo === undefined) throw problem;
    const answer = problem ? undefined : await this.sessions.open(reply, user, 'sso');
    if (returnTo === undefined) return answer;
    const { challenge = '', method = '' } = problem?.extra ?? {};
    const withChallenge = `${returnTo.split('#')[0]}#${new URLSearchParams({ challenge, method }).toString()}`;
    reply.status(303).header('location', problem ? withChallenge : returnTo);
    return undefined;
  }

  private async userOf(reply: FastifyReply, checks: Checks): Promise<User> {
    const provider = this.providers.of(checks.domain);
    if (!provider) throw new Unauthorized('The provider is no longer set up.');
    const callback = new URL(this.publicUrl.of(CALLBACK));
    callback.search = /\?.*/.exec(reply.request.url)?.[0] ?? '';
    const identity = await this.providers.finish(provider, callback, checks);
    const origin = { name: null, address: this.sessions.addressOf(reply) };
    return this.directory.change(origin, (change) => matchUser(change, provider, identity));
  }
}
