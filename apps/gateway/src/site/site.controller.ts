import { Controller, Get, Post, Query, Res } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiExcludeEndpoint, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NotFound, type SiteQuery, TooManyAttempts, siteQuery } from '#contracts';
import { Delivery, type Render, Visitors, siteOf } from '#delivery';
import { Answers, Config, Public, STREAMED_BODY, formOf, returnPath } from '#platform';
import { FRAGMENT_PATH, fragmentAnswer } from './fragments.js';
import { Site } from './site.js';
import { Theme } from './theme.js';

@ApiTags('site')
@Public()
@Controller()
export class SiteController {
  constructor(
    private readonly delivery: Delivery,
    private readonly visitors: Visitors,
    private readonly site: Site,
    private readonly theme: Theme,
    private readonly config: Config,
  ) {}

  @Get(FRAGMENT_PATH)
  @Answers(200, 'Render a template of fragments/, for an ESI include')
  fragment(
    @Query({ schema: siteQuery }) query: SiteQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, (visit) => fragmentAnswer(this.theme, visit));
  }

  @Post('_coppice/unlock')
  @RouteConfig(STREAMED_BODY)
  @Answers(303, "Send a realm's password with a form, and go back to next")
  async unlock(@Res() reply: FastifyReply): Promise<void> {
    const { raw } = reply.request;
    const { password = '', next } = await formOf(raw);
    let outcome: string | undefined;
    try {
      const cookie = await this.visitors.unlock(raw, password.slice(0, 1000));
      if (cookie) reply.header('set-cookie', cookie);
      else outcome = 'failed';
    } catch (error) {
      if (!(error instanceof TooManyAttempts)) throw error;
      outcome = 'limited';
    }
    await reply.header('cache-control', 'no-store').redirect(returnPath(next, outcome), 303);
  }

  @Get('*')
  @Answers(200, "Read a page as HTML, its data with .json, or one of the project's routes")
  read(@Query({ schema: siteQuery }) query: SiteQuery, @Res() reply: FastifyReply): Promise<void> {
    refuseOwnPaths(reply);
    return this.serve(reply, query, (visit) => this.site.answer(visit));
  }

  @Post('*')
  @ApiExcludeEndpoint()
  @RouteConfig(STREAMED_BODY)
  async post(
    @Query({ schema: siteQuery }) query: SiteQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    refuseOwnPaths(reply);
    const form = await formOf(reply.request.raw);
    return this.serve(reply, query, (visit) => this.site.answer(visit, form));
  }

  private serve(reply: FastifyReply, query: SiteQuery, render: Render): Promise<void> {
    return this.delivery.serve(
      reply,
      query,
      siteOf(reply.request, query.site, this.config),
      render,
    );
  }
}

function refuseOwnPaths({ request }: FastifyReply): void {
  if (/^\/((admin\/)?api|_coppice)\//.test(request.url))
    throw new NotFound('There is no such route. See /docs.');
}
