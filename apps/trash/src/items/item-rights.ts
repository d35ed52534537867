import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import type { Principal } from '#access';
import { type Permission, Unavailable } from '#contracts';
import { pause } from '#platform';
import { Structure } from '#read-model';
import type { ItemDoc } from '../store.js';

export type Located = Pick<ItemDoc, '_id' | 'tree' | 'resourceId' | 'node'>;

const PATIENCE_MS = 3000;

/** An item of a node is under the rights of the place where the node still hangs. */
@Injectable()
export class ItemRights {
  constructor(private readonly redis: Redis) {}

  /** The items that the actor may view and, if one is named, has that permission on. */
  async permitted<Item extends Located>(
    actor: Principal,
    items: Item[],
    permission: Permission = 'view',
  ): Promise<Item[]> {
    if (actor.isAdministrator) return items;
    const permitted = new Set(items.filter(({ tree }) => tree === null));
    for (const tree of new Set(items.flatMap((item) => item.tree ?? []))) {
      const rights = actor.in(tree);
      if (!rights.somewhere('view')) continue;
      const ofTree = items.filter((item) => item.tree === tree && !item.node?.guarded);
      const structure = await this.structureOf(tree, ofTree);
      const ofSettings = structure.state?.settings?.locales ?? [];
      for (const item of ofTree) {
        const lineage = structure.lineageOf(item.resourceId);
        const locales = item.node?.locales ?? ofSettings;
        const has = (needed: Permission): boolean =>
          lineage !== null && locales.every((locale) => rights.can(needed, lineage, locale));
        if (has('view') && has(permission)) permitted.add(item);
      }
    }
    return items.filter((item) => permitted.has(item));
  }

  /** The trash can hear of a deletion before the projector has heard of a move that came first. */
  private async structureOf(tree: string, items: Located[]): Promise<Structure> {
    const revision = items.reduce((last, { node }) => Math.max(last, node?.revision ?? 0), 0);
    const ids = items.map(({ resourceId }) => resourceId);
    for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(20)) {
      const { state } = await Structure.read(this.redis, tree, []);
      if (state?.ready && state.revision >= revision) return Structure.read(this.redis, tree, ids);
    }
    throw new Unavailable(`The rights in "${tree}" cannot be checked at the moment.`);
  }
}
