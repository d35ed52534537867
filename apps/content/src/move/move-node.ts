import { InvalidInput, type MoveInput, Problem } from '#contracts';
import { requireMayMove } from '../rights/branch-actions.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { type Located, isInTrash } from '../store/tree-snapshot.js';
import { under } from './make-room.js';

export class RootIsFixed extends Problem {
  constructor(verb: string) {
    super(409, 'root-is-fixed', `The root of a tree cannot be ${verb}.`);
  }
}

export function requireMovable(node: NodeDoc, parent: Located): void {
  if (node.parentId === null) throw new RootIsFixed('moved');
  if ([parent.node, ...parent.ancestors].some(({ _id }) => _id === node._id)) {
    throw new Problem(409, 'move-into-own-subtree', 'A node cannot be moved below itself.');
  }
}

/** A node that a body names: if it is missing, the body is wrong rather than the URL. */
export async function referenced(edit: TreeEdit, path: string, ref: string): Promise<Located> {
  const located = await edit.find(ref);
  if (!located) throw InvalidInput.at(path, `The tree has no node "${ref}"`);
  if (isInTrash(located)) throw InvalidInput.at(path, `The node "${ref}" is in the trash`);
  return located;
}

/** Changes the one node. Its descendants follow, since they only know their parents. */
export async function moveNode(edit: TreeEdit, node: NodeDoc, input: MoveInput): Promise<NodeDoc> {
  const sibling = async (path: 'before' | 'after'): Promise<NodeDoc | undefined> => {
    const ref = input[path];
    return ref === undefined ? undefined : (await referenced(edit, path, ref)).node;
  };
  const neighbours = { before: await sibling('before'), after: await sibling('after') };
  const { before, after } = neighbours;
  const parentRef = input.parentId ?? (after ?? before)?.parentId ?? edit.rootId;
  const parent = await referenced(edit, 'parentId', parentRef);

  await requireMayMove(edit, node, parent.node);
  requireMovable(node, parent);
  for (const [path, neighbour] of Object.entries(neighbours)) {
    if (neighbour?._id === node._id) throw InvalidInput.at(path, 'Is the node that is being moved');
    if (neighbour && neighbour.parentId !== parent.node._id) {
      throw InvalidInput.at(path, 'Is not a child of the parent');
    }
  }
  if (before && after && after.position >= before.position) {
    throw InvalidInput.at('before', 'Does not follow the node named in "after"');
  }

  const moved = parent.node._id === node.parentId ? node : await under(edit, node, parent);
  if (moved !== node) await edit.slugs.requireAllFree(moved);
  const { positions } = edit;
  const position = after
    ? await positions.after(after)
    : await (before ? positions.before(before) : positions.atEnd(parent.node._id));
  return edit.put(node, { ...moved, position }, 'move');
}
