import { InvalidInput } from '#contracts';
import type { ContentType } from '#schema';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

export function requireType(tree: TreeSnapshot, key: string): ContentType {
  const type = tree.typeOf(key);
  if (type) return type;
  const known = tree.schema.typesIn(tree.ref).map((each) => each.key);
  throw InvalidInput.at('type', `"${key}" is not one of: ${known.join(', ')}`);
}

/** Only a site has blocks: a collection's nodes have no URL anyway. */
export function isReachable(tree: TreeSnapshot, type: ContentType): boolean {
  return tree.ref.kind === 'collection' || type.reachable;
}

export function defaultChildType(tree: TreeSnapshot, parent: NodeDoc): string {
  const usual = tree.schema.defaultTypeIn(tree.ref, 'child').key;
  const allowed = tree.typeOf(parent.type)?.childTypes;
  return !allowed || allowed.includes(usual) ? usual : (allowed[0] ?? usual);
}

export function requireAllowedBelow(
  tree: TreeSnapshot,
  parent: NodeDoc,
  child: Pick<NodeDoc, 'type' | 'reachable'>,
): void {
  if (child.reachable && !parent.reachable) {
    throw InvalidInput.at('type', `A page cannot be below the block "${parent.type}"`);
  }
  const allowed = tree.typeOf(parent.type)?.childTypes;
  if (!allowed || allowed.includes(child.type)) return;
  const takes = allowed.length > 0 ? `only ${allowed.join(', ')}` : 'no children';
  throw InvalidInput.at(
    'type',
    `"${child.type}" cannot be below "${parent.type}", which takes ${takes}`,
  );
}

export async function requireRetypable(edit: TreeEdit, node: NodeDoc, key: string): Promise<void> {
  const type = requireType(edit, key);
  if (isReachable(edit, type) !== node.reachable) {
    throw InvalidInput.at('type', 'A page cannot become a block, nor a block a page');
  }
  const retyped = { ...node, type: key };
  const parent = node.parentId && (await edit.find(node.parentId));
  if (parent) requireAllowedBelow(edit, parent.node, retyped);
  if (!type.childTypes) return;
  const misfit = await edit.store.nodes.findOne(
    { listedUnder: node._id, type: { $nin: type.childTypes } },
    { session: edit.session, projection: { type: 1, reachable: 1 } },
  );
  if (misfit) requireAllowedBelow(edit, retyped, misfit);
}
