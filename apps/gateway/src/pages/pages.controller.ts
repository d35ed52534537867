import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  NotFound,
  type PageQuery,
  type SiteQuery,
  commonContent,
  pageQuery,
  siteQuery,
  webResponse,
} from '#contracts';
import { Answers, Config, Public } from '#platform';
import { json } from '../delivery/answer.js';
import { Delivery, type Render } from '../delivery/delivery.js';
import { siteAt, treeNamed } from '../delivery/pick-tree.js';
import { commonContentOf } from './common-content.js';
import { findPage } from './find-page.js';
import { htmlPageOf } from './html-page.js';
import { BLOCK_DEPTH, webResponseOf } from './web-response.js';

@ApiTags('delivery')
@Public()
@Controller()
export class PagesController {
  constructor(
    private readonly delivery: Delivery,
    private readonly config: Config,
  ) {}

  @Get('api/web_response_by_path')
  @Answers(200, 'Read the page at a path, with its breadcrumbs', webResponse)
  page(@Query({ schema: pageQuery }) query: PageQuery, @Res() reply: FastifyReply): Promise<void> {
    const maxAge = this.config.env.COPPICE_PROXY_TTL_SECONDS;
    return this.serve(reply, query, async (visit) =>
      json(
        await webResponseOf(
          visit,
          await findPage(visit, query.path, { blocks: BLOCK_DEPTH }),
          maxAge,
        ),
      ),
    );
  }

  @Get('api/common_content')
  @Answers(200, "Read a site's home page and menus", commonContent)
  common(
    @Query({ schema: siteQuery }) query: SiteQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, commonContentOf);
  }

  @Get('*')
  @Answers(200, 'Read a page as HTML; a former URL gives 301')
  html(@Query({ schema: siteQuery }) query: SiteQuery, @Res() reply: FastifyReply): Promise<void> {
    const { url } = reply.request;
    if (/^\/(admin\/)?api\//.test(url)) throw new NotFound('There is no such route. See /docs.');
    const search = /\?.*/.exec(url)?.[0] ?? '';
    return this.serve(reply, query, async (visit) =>
      htmlPageOf(visit, await findPage(visit, url, { depth: 1, counts: false, blocks: 1 }), search),
    );
  }

  private serve(reply: FastifyReply, query: SiteQuery, render: Render): Promise<void> {
    const target =
      query.site === undefined
        ? siteAt(reply.request.hostname.toLowerCase(), this.config.env.COPPICE_DEFAULT_SITE)
        : treeNamed(query.site, 'site');
    return this.delivery.serve(reply, query, target, render);
  }
}
