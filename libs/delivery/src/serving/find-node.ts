import { NotFound } from '#contracts';
import type { LiveNode, Query, TreeView } from '#read-model';
import type { Visit } from './visit.js';
import { RealmRefusal } from '../visitors/realms.js';

/** A node by id or key, or the root. The answer does not tell a draft from a missing node. */
export async function findNode(
  visit: Visit,
  ref: string | undefined,
  query: Query = {},
  locale = visit.locale(),
): Promise<LiveNode> {
  const { found, barrier } = await visit.reader(locale).read({
    ...query,
    ...(ref === undefined ? { root: true } : { refs: [ref] }),
  });
  if (barrier) throw new RealmRefusal(barrier);
  return visit.about(required(found[0]));
}

export function rootOf(visit: Visit, view: TreeView): LiveNode {
  const barrier = view.barrierTo([view.settings.rootId]);
  if (barrier) throw new RealmRefusal(barrier);
  return visit.about(required(view.root));
}

function required(node: LiveNode | null | undefined): LiveNode {
  if (!node) throw new NotFound('There is no such node.');
  return node;
}
