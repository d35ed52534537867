import { Controller, Get, Param, Query } from '@nestjs/common';
import { Actor, NeedsInTree, type Principal } from '#access';
import {
  Forbidden,
  type List,
  type VisitsQuery,
  type VisitsRow,
  listSchema,
  offsetOf,
  toList,
  visitsQuery,
  visitsRow,
} from '#contracts';
import { Answers } from '#platform';
import { viewed } from '../nodes/node-request.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi } from '../written.js';

const GROUPED_BY = { page: '$nodeId', referrer: '$referrer', variant: '$variants', day: '$day' };

@ContentApi('visits')
@Controller('admin/api/trees/:tree/visits')
export class VisitsController {
  constructor(private readonly commands: TreeCommands) {}

  @Get()
  @NeedsInTree('view')
  @Answers(200, 'Count visits by page, referrer, variant or day', listSchema('visits', visitsRow))
  list(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Query({ schema: visitsQuery }) query: VisitsQuery,
  ): Promise<List<'visits', VisitsRow>> {
    return this.commands.read(key, actor, (tree) => countVisits(tree, query));
  }
}

async function countVisits(
  tree: TreeSnapshot,
  query: VisitsQuery,
): Promise<List<'visits', VisitsRow>> {
  const { by, nodeId: ref, from = '0', to = '9' } = query;
  const nodeId =
    ref === undefined ? undefined : (await viewed(tree, { ref, inAnyLocale: true }))[0]._id;
  const locale = tree.tree.settings.locales.find((each) => tree.rights.everywhere('view', each));
  if (!nodeId && !locale)
    throw Forbidden.lacking('view', 'on a part of the tree; name a page in nodeId');

  const [counted] = await tree.store.visits
    .aggregate<{ rows: { _id: string; count: number }[]; all: { total: number }[] }>([
      { $match: { rootId: tree.rootId, ...(nodeId && { nodeId }), day: { $gte: from, $lte: to } } },
      ...(by === 'variant' ? [{ $unwind: '$variants' }] : []),
      { $group: { _id: GROUPED_BY[by], count: { $sum: '$count' } } },
      { $sort: by === 'day' ? { _id: 1 } : { count: -1, _id: 1 } },
      {
        $facet: {
          rows: [{ $skip: offsetOf(query) }, { $limit: query.limit }],
          all: [{ $count: 'total' }],
        },
      },
    ])
    .toArray();
  const rows: VisitsRow[] = (counted?.rows ?? []).map(({ _id: value, count }) => ({
    value,
    count,
  }));
  if (by === 'page' && locale) {
    await tree.preloadIds(rows.map(({ value }) => value));
    for (const row of rows)
      row.title = (await tree.find(row.value))?.node.translations[locale]?.working.title;
  }
  return toList('visits', rows, counted?.all[0]?.total ?? 0, query);
}
