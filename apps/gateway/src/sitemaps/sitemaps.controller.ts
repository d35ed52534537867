import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NotFound, type SiteQuery, siteQuery } from '#contracts';
import { type Content, Delivery, type Visit, Visitor, absoluteUrl, siteOf } from '#delivery';
import { Answers, Config, Public } from '#platform';
import { entriesOf } from './entries.js';
import { type Locate, partsOf, sitemapIndex, urlSet } from './xml.js';

const forAnyone = siteQuery.pick({ site: true, minRevision: true });

@ApiTags('delivery')
@Public()
@Controller()
export class SitemapsController {
  constructor(
    private readonly delivery: Delivery,
    private readonly config: Config,
  ) {}

  @Get('sitemap.xml')
  @Answers(200, "Read a site's sitemap or, past 50,000 URLs, the index of its parts")
  sitemap(
    @Query({ schema: forAnyone }) query: SiteQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, async (visit, locate) => {
      const parts = partsOf(await entriesOf(visit), locate);
      return xml(parts.length > 1 ? sitemapIndex(parts.length, locate) : urlSet(parts.flat()));
    });
  }

  @Get('sitemap-:part.xml')
  @Answers(200, 'Read a part of a large sitemap')
  part(
    @Param('part') part: string,
    @Query({ schema: forAnyone }) query: SiteQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, async (visit, locate) => {
      const urls =
        /^[1-9]\d*$/.test(part) && partsOf(await entriesOf(visit), locate)[Number(part) - 1];
      if (!urls) throw new NotFound('The sitemap has no such part.');
      return xml(urlSet(urls));
    });
  }

  @Get('robots.txt')
  @Answers(200, "Read a site's rules for crawlers")
  robots(
    @Query({ schema: forAnyone }) query: SiteQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.serve(reply, query, ({ grounds }, locate) => {
      const text = `${grounds.project.extensions.robots.trim()}\n\nSitemap: ${locate('/sitemap.xml')}\n`;
      return Promise.resolve({ type: 'text/plain; charset=utf-8', body: Buffer.from(text) });
    });
  }

  /** Whatever credentials come with the request, a crawler's files are those of anyone. */
  private serve(
    reply: FastifyReply,
    query: SiteQuery,
    render: (visit: Visit, locate: Locate) => Promise<Content>,
  ): Promise<void> {
    const target = siteOf(reply.request, query.site, this.config);
    const withOrigin = (visit: Visit): Promise<Content> =>
      render(visit, (path) => absoluteUrl(visit, path));
    return this.delivery.serve(reply, query, target, withOrigin, Visitor.ANYONE);
  }
}

function xml(text: string): Content {
  return { type: 'application/xml; charset=utf-8', body: Buffer.from(text) };
}
