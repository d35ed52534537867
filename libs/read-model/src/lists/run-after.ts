import type { LiveNode } from '../read/live-node.js';
import type { TreeReader } from '../read/tree-reader.js';
import { tagOf } from '../tags/tags.js';
import { BUILT_IN } from './facts.js';
import { prefixOf, sortableTime, timeOf } from './terms.js';

export interface Run {
  nodes: LiveNode[];
  cursor: string | null;
  done: boolean;
}

/**
 * The next pages in the order in which they were first published, which no move or edit changes.
 * The cursor is that of a node which the visitor has got, so it tells of no other.
 */
export async function runAfter(
  reader: TreeReader,
  cursor: string | undefined,
  limit: number,
): Promise<Run> {
  const prefix = prefixOf(reader.locale, BUILT_IN.all, '');
  const keyOf = ({ id, sight }: Pick<LiveNode, 'id' | 'sight'>): string =>
    sortableTime(timeOf(sight.version)) + id;
  const after = cursor === undefined ? '' : `${cursor.slice(0, -36)}\t${cursor.slice(-36)}`;
  const sources = [
    { ranges: [[`(${prefix}${after}`, `(${prefix}~`] as [string, string]], ordered: true as const },
  ];
  reader.tags.body(() => tagOf.anyChange(reader.tree));

  for (let take = limit + 1; ; take *= 4) {
    const { view, candidates } = await reader.read({ list: { sources, take, bodiesUpTo: 0 } });
    const [, isAll, ids = []] = candidates;
    const nodes = ids.map((id) => view.node(id)).filter((node) => node !== null);
    if (!isAll && nodes.length <= limit) continue;
    const last = nodes.slice(0, limit).at(-1);
    return {
      nodes: nodes.slice(0, limit),
      cursor: last ? keyOf(last) : (cursor ?? null),
      done: nodes.length <= limit,
    };
  }
}
