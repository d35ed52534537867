import { STEP_NODES } from '../jobs/job-runner.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

export interface Walked {
  node: NodeDoc;
  /** Its id and those of its ancestors, the nearest first. */
  lineage: string[];
}

/** A node and all below it that is not in the trash, depth first. Only the ids are held at once. */
export async function* walkBranch(tree: TreeSnapshot, top: NodeDoc): AsyncGenerator<Walked> {
  const { store, session } = tree;
  const children = new Map<string, string[]>();
  for (let parents = [top._id]; parents.length > 0;) {
    const level = store.nodes.find(
      { listedUnder: { $in: parents.splice(0, 10_000) } },
      {
        session,
        projection: { parentId: 1, childCount: 1 },
        sort: { listedUnder: 1, position: 1 },
        batchSize: 10_000,
      },
    );
    for await (const { _id, parentId, childCount } of level) {
      if (!children.get(parentId!)?.push(_id)) children.set(parentId!, [_id]);
      if (childCount > 0) parents.push(_id);
    }
  }

  const pending = [top._id];
  let lineage = tree.lineageOf(top).slice(1);
  while (pending.length > 0) {
    const ids: string[] = [];
    for (let id; ids.length < STEP_NODES && (id = pending.pop());) {
      ids.push(id);
      for (const child of children.get(id)?.toReversed() ?? []) pending.push(child);
    }
    const found = await store.nodes
      .find({ _id: { $in: ids } }, { session, batchSize: STEP_NODES })
      .toArray();
    const byId = new Map(found.map((node) => [node._id, node]));
    for (const node of ids.flatMap((id) => byId.get(id) ?? [])) {
      lineage = [node._id, ...lineage.slice(Math.max(0, lineage.indexOf(node.parentId ?? '')))];
      yield { node, lineage };
    }
  }
}
