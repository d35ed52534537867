import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import { Audited } from '#audit';
import {
  type CacheTargetAnswer,
  type CacheTargetInput,
  type List,
  type Paging,
  cacheTargetAnswer,
  cacheTargetInput,
  listSchema,
  pageOf,
  paging,
  toList,
} from '#contracts';
import { Answers } from '#platform';
import { Purges } from '../purge/purges.js';
import type { Target } from '../store.js';
import { Targets } from './targets.js';

@AdminApi('cache')
@Controller('admin/api/cache-targets')
export class TargetsController {
  constructor(
    private readonly targets: Targets,
    private readonly purges: Purges,
  ) {}

  @Get()
  @Needs('cache', 'view')
  @Answers(200, 'List the proxies that are purged', listSchema('cacheTargets', cacheTargetAnswer))
  async list(
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'cacheTargets', CacheTargetAnswer>> {
    const all = await this.targets.all();
    return toList('cacheTargets', pageOf(all, asked).map(answerOf), all.length, asked);
  }

  @Post()
  @Needs('cache', 'add')
  @Audited('cache-target', 'create')
  @Answers(201, 'Add a proxy, and purge what it holds', cacheTargetAnswer)
  async add(
    @Body({ schema: cacheTargetInput }) input: CacheTargetInput,
  ): Promise<CacheTargetAnswer> {
    const target = await this.targets.add(input);
    await this.purges.clear(target);
    return { ...answerOf(target), ...(target.kind === 'webhook' && { secret: target.secret }) };
  }

  @Delete(':id')
  @Needs('cache', 'delete')
  @Audited('cache-target', 'delete')
  @Answers(204, 'Stop purging a proxy')
  remove(@Param('id') id: string): Promise<void> {
    return this.targets.remove(id);
  }
}

function answerOf({
  _id: id,
  kind,
  url,
  soft,
  plan,
  site,
  requestsPerMinute,
  lastError,
}: Target): CacheTargetAnswer {
  return { id, kind, url, soft, plan, site, requestsPerMinute, lastError };
}
