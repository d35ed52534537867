import { isDeepStrictEqual } from 'node:util';
import { Controller, Get, Param } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Actor, NeedsAdministrator, type Principal } from '#access';
import { type NodeState, type Verification, verification } from '#contracts';
import { Answers } from '#platform';
import { Catalog, Clearance, compareTree } from '#read-model';
import { verificationOf } from '#status';
import { ContentStore } from '../store/content-store.js';
import { stateOf } from '../store/node-state.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi } from '../written.js';

@ContentApi('operations')
@Controller('admin/api/projection')
export class VerifyController {
  constructor(
    private readonly store: ContentStore,
    private readonly commands: TreeCommands,
    private readonly redis: Redis,
  ) {}

  @Get('differences')
  @NeedsAdministrator()
  @Answers(200, 'Compare the list of trees in Redis with MongoDB', verification)
  async ofCatalog(): Promise<Verification> {
    // Redis first, so that MongoDB is at least as new.
    const catalog = await new Catalog(this.redis).read();
    const trees = new Map((await this.store.trees.find().lean()).map((tree) => [tree._id, tree]));
    const differences = [...new Set([...catalog.trees.keys(), ...trees.keys()])].flatMap((key) => {
      const [listed, stored] = [catalog.trees.get(key)?.settings, trees.get(key)];
      if (!stored || stored.settings.deleted)
        return listed && !listed.deleted ? [`Only Redis has the tree ${key}`] : [];
      return isDeepStrictEqual(listed, stored.settings)
        ? []
        : [`Redis lists the tree ${key} with other settings, or not at all`];
    });
    return verificationOf(trees.size, differences);
  }

  @Get(':tree/differences')
  @NeedsAdministrator()
  @Answers(200, 'Compare a tree in Redis with MongoDB', verification)
  ofTree(@Actor() actor: Principal, @Param('tree') tree: string): Promise<Verification> {
    return this.commands.read(tree, actor, (snapshot) => {
      const { revision, settings, nodeCount } = snapshot.tree;
      const original = { tree, revision, settings, nodes: nodesOf(snapshot) };
      return verificationOf(
        nodeCount,
        compareTree(this.redis, original, Clearance.ofAnyone(actor.policy.realmsIn(tree))),
      );
    });
  }
}

async function* nodesOf({ store, rootId, session }: TreeSnapshot): AsyncGenerator<NodeState[]> {
  const cursor = store.nodes.find({ rootId }, { session, batchSize: 500 });
  try {
    while (await cursor.hasNext()) yield cursor.readBufferedDocuments().map(stateOf);
  } finally {
    await cursor.close();
  }
}
