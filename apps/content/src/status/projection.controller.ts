import { Controller, Get } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Needs } from '#access';
import {
  CONTENT_TOPIC,
  type List,
  type TreeProjection,
  listSchema,
  treeProjection,
  wholeList,
} from '#contracts';
import { Answers, metrics } from '#platform';
import { LiveTree } from '#read-model';
import { Trees } from '../trees/trees.js';
import { ContentApi } from '../written.js';

@ContentApi('operations')
@Controller('admin/api/projection')
export class ProjectionController {
  constructor(
    private readonly trees: Trees,
    private readonly redis: Redis,
  ) {
    metrics.unreadable.watch({ topic: CONTENT_TOPIC.name }, async () =>
      (await this.list())._embedded.trees.reduce((sum, { lag }) => sum + lag, 0),
    );
  }

  @Get()
  @Needs('operations', 'view')
  @Answers(200, 'Tell how far each tree is readable', listSchema('trees', treeProjection))
  async list(): Promise<List<'trees', TreeProjection>> {
    const rows = (await this.trees.all()).map(async ({ _id: tree, revision, nodeCount: nodes }) => {
      const state = await new LiveTree(this.redis, tree).state();
      const lag = Math.max(0, revision - (state?.revision ?? 0));
      return { tree, nodes, revision, projected: state?.ready ? state.revision : null, lag };
    });
    return wholeList('trees', await Promise.all(rows));
  }
}
