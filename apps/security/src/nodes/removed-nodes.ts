import { Injectable } from '@nestjs/common';
import {
  type ContentEvent,
  NODE_REMOVED,
  RESTORE_ACTION,
  TREE_CHANGED,
  Unavailable,
} from '#contracts';
import { BY_ITSELF } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { Nodes } from './nodes.js';

/** Drops the entries and realms of nodes that are gone for good. */
@Injectable()
export class RemovedNodes {
  constructor(
    private readonly directory: Directory,
    private readonly nodes: Nodes,
  ) {}

  async forget(events: ContentEvent[]): Promise<void> {
    const removals = new Map<string, ContentEvent['data']>();
    for (const { type, data } of events) {
      if (type === NODE_REMOVED) removals.set(data.node.id, data);
      else if (type === TREE_CHANGED && data.settings.deleted && data.action !== RESTORE_ACTION)
        removals.set(data.settings.rootId, data);
    }
    if (removals.size === 0) return;
    const { realmsById, entriesById } = await this.directory.policy();
    const removalOf = (on: { nodeId: string; rootId: string }): ContentEvent['data'] | undefined =>
      removals.get(on.nodeId) ?? removals.get(on.rootId);
    const realms = [...realmsById.values()].filter(removalOf);
    const entries = [...entriesById.values()].filter(removalOf);
    if (realms.length + entries.length === 0) return;

    // A projector that lags still has the node live, and it would be served unprotected.
    for (const removal of new Set([...realms, ...entries].map(removalOf))) {
      const structure = removal && (await this.nodes.structureOf(removal.tree, []));
      if (structure?.state && structure.state.revision < (removal?.revision ?? 0))
        throw new Unavailable('The projector has yet to remove a protected node.');
    }
    await this.directory.change(BY_ITSELF, async (change) => {
      for (const { id } of realms) await change.set('realm', id, null);
      for (const { nodeId } of entries) await change.set('node', nodeId, null);
    });
  }
}
