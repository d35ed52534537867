import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type CommonQuery,
  type PageQuery,
  type SiteQuery,
  commonContent,
  commonQuery,
  pageQuery,
  webResponse,
} from '#contracts';
import { Delivery, type Render, siteOf } from '#delivery';
import { Answers, Config, Public } from '#platform';
import { commonContentOf } from './common-content.js';
import { webResponseOf } from './web-response.js';

@ApiTags('delivery')
@Public()
@Controller()
export class PagesController {
  constructor(
    private readonly delivery: Delivery,
    private readonly config: Config,
  ) {}

  @Get('api/web_response_by_path')
  @Answers(200, 'Read the page at a path, with its blocks, references and breadcrumbs', webResponse)
  page(@Query({ schema: pageQuery }) query: PageQuery, @Res() reply: FastifyReply): Promise<void> {
    return this.serve(reply, query, (visit) => webResponseOf(visit, query));
  }

  @Get('api/common_content')
  @Answers(200, "Read a site's home page, menus and settings", commonContent)
  common(
    @Query({ schema: commonQuery }) query: CommonQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, (visit) => commonContentOf(visit, query));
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
