import { NotFound } from '#contracts';
import type { LiveNode, Query, TreeReader } from '#read-model';

/** A node by id or key, or the root. The answer does not tell a hidden node from a missing one. */
export async function findNode(
  reader: TreeReader,
  ref: string | undefined,
  query: Query = {},
): Promise<LiveNode> {
  const { found } = await reader.read({
    ...query,
    ...(ref === undefined ? { root: true } : { refs: [ref] }),
  });
  return required(found[0]);
}

export function required(node: LiveNode | null | undefined): LiveNode {
  if (!node) throw new NotFound('There is no such node.');
  return node;
}
