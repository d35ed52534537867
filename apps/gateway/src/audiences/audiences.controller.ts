import { Body, Controller, Get, Headers, Post, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { type HitInput, allHostsOf, hitInput, hostMatches } from '#contracts';
import {
  Delivery,
  GROUP_HEADER,
  VARIANTS_HEADER,
  type Visit,
  assign,
  findNode,
  testsAt,
  treeNamed,
} from '#delivery';
import { Answers, Config, Public } from '#platform';
import { VisitCounts } from '#read-model';

@ApiTags('delivery')
@Public()
@Controller('_coppice')
export class AudiencesController {
  /** An address is held for a minute, in memory alone. */
  private readonly hits = new RateLimiterMemory({ points: 300, duration: 60 });

  constructor(
    private readonly delivery: Delivery,
    private readonly config: Config,
  ) {}

  @Get('audience')
  @Answers(204, "Tell Varnish a visitor's target group and variants, in headers")
  async audience(
    @Headers() headers: Record<string, string | undefined>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const [, tree = '', pageId] = (headers['x-coppice-audience'] ?? '').split(' ');
    const { group, variants, cookies } = await this.delivery.visit(
      reply,
      {},
      treeNamed(tree, 'site'),
      async (visit) => {
        const { audience } = visit;
        await audience.listen();
        audience.meet(pageId);
        return assign(visit, audience.definitions, audience.hit(headers['x-coppice-url']));
      },
    );
    const [lasting, session] = cookies;
    await reply
      .status(204)
      .headers({
        'cache-control': 'no-store',
        [GROUP_HEADER]: group?.id ?? '-',
        [VARIANTS_HEADER]: [...variants].map((pair) => pair.join(':')).join() || '-',
        ...(lasting && { 'x-coppice-cookie': lasting }),
        ...(session && { 'x-coppice-session': session }),
      })
      .send();
  }

  /** A page that a proxy serves is never seen here, so the browser tells of it. */
  @Post('hit')
  @Answers(204, 'Count a visit, and apply the rules of target groups to it')
  async hit(@Body({ schema: hitInput }) hit: HitInput, @Res() reply: FastifyReply): Promise<void> {
    const isModest = await this.hits.consume(this.config.addressOf(reply.request.raw)).then(
      () => true,
      () => false,
    );
    const cookies = await this.delivery.visit(
      reply,
      { _locale: hit.locale },
      treeNamed(hit.site, 'site'),
      async (visit) => {
        const { audience } = visit;
        await Promise.all([audience.listen(), findNode(visit, hit.page)]);
        audience.meet(hit.page);
        if (isModest) await count(visit, hit);
        const { groups } = audience.definitions;
        return groups.length > 0
          ? assign(visit, audience.definitions, audience.hit(hit.url, hit.referrer)).cookies
          : [];
      },
    );
    for (const cookie of cookies) if (cookie) reply.header('set-cookie', cookie);
    await reply.status(204).header('cache-control', 'no-store').send();
  }
}

function count(
  { settings, origin, audience, grounds }: Visit,
  { page, referrer, variants }: HitInput,
): Promise<void> {
  const from = URL.canParse(referrer) ? new URL(referrer).hostname.slice(0, 253) : '';
  const isOwn = [origin.hostname, ...allHostsOf(settings)].some((host) => hostMatches(host, from));
  return new VisitCounts(grounds.redis).add({
    rootId: settings.rootId,
    nodeId: page,
    day: new Date().toISOString().slice(0, 10),
    referrer: isOwn ? '' : from,
    variants: testsAt(audience.definitions, page)
      .filter((test) => test.variants.some(({ key }) => key === variants[test.name]))
      .map(({ name }) => `${name}:${variants[name]}`),
  });
}
