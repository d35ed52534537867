import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Actor, AdminApi, NeedsInTree, type Principal } from '#access';
import {
  type AdminSearchQuery,
  type SearchQuery,
  adminSearchQuery,
  searchAnswer,
  searchQuery,
} from '#contracts';
import { Delivery, Visitor, json, siteOf, treeNamed } from '#delivery';
import { Answers, Config, Public } from '#platform';
import { Search } from './search.js';

@Controller()
export class SearchController {
  constructor(
    private readonly delivery: Delivery,
    private readonly search: Search,
    private readonly config: Config,
  ) {}

  @Get('api/search')
  @ApiTags('delivery')
  @Public()
  @Answers(200, 'Search a site or a collection', searchAnswer)
  async find(
    @Query({ schema: searchQuery }) query: SearchQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const target =
      query.tree === undefined
        ? siteOf(reply.request, query.site, this.config)
        : treeNamed(query.tree);
    await this.search.reach(query.minRevision);
    await this.delivery.serve(reply, query, target, async (visit) =>
      json(await this.search.find(visit, query)),
    );
  }

  @Get('admin/api/search/:tree')
  @AdminApi('nodes')
  @NeedsInTree('view')
  @Answers(
    200,
    'Search the working copies that you may view, and what is live elsewhere',
    searchAnswer,
  )
  async findDrafts(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: adminSearchQuery }) query: AdminSearchQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { locale: _locale, minRevision } = query;
    await this.search.reach(minRevision);
    await this.delivery.serve(
      reply,
      { _locale, minRevision },
      treeNamed(tree),
      async (visit) => json(await this.search.find(visit, query, visit.locale(false))),
      Visitor.previewingAs(actor),
    );
  }
}
