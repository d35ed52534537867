import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { previewLinkQuery } from '#contracts';
import { Delivery, HTML_TYPE, Visitors, findNode, treeNamed } from '#delivery';
import { Answers, Public } from '#platform';

@ApiTags('delivery')
@Public()
@Controller('api/preview')
export class PreviewController {
  constructor(
    private readonly delivery: Delivery,
    private readonly visitors: Visitors,
  ) {}

  /** A draft has no former URLs, so a link names its page and finds the URL when it is followed. */
  @Get()
  @Answers(302, 'Follow a preview link to its page')
  async follow(
    @Query({ schema: previewLinkQuery }) query: { token: string },
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { tree, nodeId, locale } = (await this.visitors.linkOf(query.token)).link;
    const asked = { ...query, _preview: true, _locale: locale };
    return this.delivery.serve(reply, asked, treeNamed(tree), async (visit) => {
      const { path } = await findNode(visit, nodeId);
      const search = new URLSearchParams({
        _preview: '1',
        token: query.token,
        _locale: locale,
      }).toString();
      const location = path
        ? `${path}?site=${tree}&${search}`
        : `/api/trees/${tree}/nodes/${nodeId}?${search}`;
      return { status: 302, type: HTML_TYPE, body: Buffer.alloc(0), headers: { location } };
    });
  }
}
