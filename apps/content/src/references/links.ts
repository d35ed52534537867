import { InvalidInput, Problem, type Version, pointerOf } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

/** A link has one destination, and no chain of links and aliases comes back to where it began. */
export async function checkLink(
  edit: TreeEdit,
  node: NodeDoc,
  content: Omit<Version, 'slug'>,
): Promise<void> {
  const { type, fields, references } = content;
  if (type === 'link' && Boolean(fields.url) === Boolean(fields.target)) {
    throw InvalidInput.at('fields.url', 'A link needs either a url or a target');
  }
  const target = pointerOf(content)?.nodeId;
  if (target === undefined) return;
  if ((references[target] ?? edit.tree._id) !== edit.tree._id) {
    throw InvalidInput.at('fields.target', 'Must be a node of the same site');
  }

  // Working and live targets both count, so that no later publish can close a loop.
  const reached = new Set([target]);
  for (const id of reached) {
    if (id === node._id) {
      const errors = [{ path: 'fields.target', message: 'Leads back to this node' }];
      throw new Problem(409, 'link-loop', 'The target leads back to this node.', { errors });
    }
    const next = (await edit.find(id))?.node;
    if (id === target && next?.reachable === false)
      throw InvalidInput.at('fields.target', 'Must be a page');
    for (const { working, live } of Object.values(next?.translations ?? {})) {
      for (const version of live ? [working, live] : [working])
        reached.add(pointerOf(version)?.nodeId ?? id);
    }
  }
}
