import { Controller, Get, Query } from '@nestjs/common';
import { NeedsInTree } from '#access';
import {
  type List,
  type Paging,
  type UsageAnswer,
  type Version,
  listSchema,
  pageOf,
  paging,
  toList,
  usageAnswer,
} from '#contracts';
import { Answers } from '#platform';
import { referencesIn } from '#schema';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import { can } from '../rights/on-node.js';
import type { NodeDoc } from '../store/documents.js';
import { TreeSnapshot, isInTrash } from '../store/tree-snapshot.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class UsagesController {
  constructor(private readonly nodes: NodeCommands) {}

  @Get('usages')
  @NeedsInTree('view')
  @Answers(
    200,
    'List what refers to a node, in any tree and locale',
    listSchema('usages', usageAnswer),
  )
  list(
    @Asked() asked: NodeRequest,
    @Query({ schema: paging }) page: Paging,
  ): Promise<List<'usages', UsageAnswer>> {
    return this.nodes.read(asked, async (tree, node) => {
      const usages = await usagesOf(tree, node._id);
      return toList('usages', pageOf(usages, page), usages.length, page);
    });
  }
}

async function usagesOf(
  { store, session, project, principal }: TreeSnapshot,
  id: string,
): Promise<UsageAnswer[]> {
  const rootIds = await store.nodes.distinct('rootId', { references: id }, { session });
  const usages: UsageAnswer[] = [];
  for (const [rootId, doc] of await store.treesByRoot(rootIds, session)) {
    const tree = new TreeSnapshot(store, session, doc, project, principal);
    for await (const node of store.nodes.find(
      { references: id, rootId },
      { session, sort: { _id: 1 } },
    )) {
      if (!isInTrash({ node, ancestors: await tree.ancestorsOf(node) }))
        usages.push(...usagesIn(tree, node, id));
    }
  }
  return usages;
}

function usagesIn(tree: TreeSnapshot, node: NodeDoc, id: string): UsageAnswer[] {
  const pathsIn = (version: Version | null): string[] => {
    const type = version && tree.typeOf(version.type);
    const references = version && type ? referencesIn(type, version.fields) : [];
    return references.filter((reference) => reference.id === id).map(({ path }) => path);
  };
  return Object.entries(node.translations).flatMap(([locale, { working, live }]) => {
    const [inWorking, inLive] = [pathsIn(working), pathsIn(live)];
    const paths = [...new Set([...inWorking, ...inLive])];
    const where = { tree: tree.tree._id, id: node._id, title: working.title, locale };
    const usage = {
      ...where,
      paths,
      inWorkingCopy: inWorking.length > 0,
      inLiveVersion: inLive.length > 0,
    };
    return paths.length > 0 && can(tree, node, 'view', locale) ? [usage] : [];
  });
}
