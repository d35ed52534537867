import type { WorkflowAnswer } from '#contracts';
import { urlOf } from '../nodes/node-answer.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

/** For a page that is about to be withdrawn, and with it the pages below. */
export async function suggestRedirect(
  tree: TreeSnapshot,
  node: NodeDoc,
  locale: string,
): Promise<WorkflowAnswer['suggestedRedirect']> {
  const url = await urlOf(tree, node, locale);
  if (url === null || node.parentId === null) return undefined;
  return {
    site: tree.tree._id,
    source: node.childCount > 0 ? `${url}/*` : url,
    page: node.parentId,
  };
}
