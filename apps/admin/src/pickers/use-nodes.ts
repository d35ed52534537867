import { useQueries } from '@tanstack/react-query';
import { withQuery } from '../api/http.js';
import { listQuery } from '../api/queries.js';
import { type NodeRow, useTrees } from '../api/trees.js';

const MAX_SITES = 20;

/** The nodes behind ids. A page may be of any site, and `near` is the likeliest. */
export function useNodes(
  collection: string | null,
  all: string[],
  near?: string,
  locale?: string,
): { nodes: Map<string, NodeRow>; isPending: boolean } {
  const ids = all
    .filter((id) => /^[\da-f-]{36}$/.test(id))
    .slice(0, 200)
    .sort();
  const trees = useTrees()
    .filter(
      ({ key, kind }) =>
        ids.length > 0 &&
        (collection === null ? kind === 'site' || key === near : key === collection),
    )
    .sort((a, b) => Number(b.key === near) - Number(a.key === near));
  const results = useQueries({
    queries: trees.slice(0, MAX_SITES).map(({ key, locales }) =>
      listQuery<NodeRow>(
        withQuery(`/trees/${key}/nodes`, {
          ids: ids.join(),
          limit: 200,
          fields: 'file',
          locale: locales.find((each) => each === locale),
        }),
      ),
    ),
  });
  // No list holds a root.
  const roots = trees.map(
    ({ rootId: id, name: label }) => ({ id, label, hasLiveVersion: true }) as NodeRow,
  );
  const nodes = [...roots, ...results.flatMap(({ data }) => data?.items ?? [])];
  return {
    nodes: new Map(nodes.map((node) => [node.id, node])),
    isPending: results.some(({ isPending }) => isPending),
  };
}
