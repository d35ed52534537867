import { useQueries } from '@tanstack/react-query';
import { useEffect, useEffectEvent, useState } from 'react';
import type { NodeAnswer } from '#contracts';
import { type Items, fetchList, listQuery, useApi } from '../api/queries.js';
import { type NodeRow, type Scope, nodesPath } from '../api/trees.js';
import { PER_PAGE, type Run, pageKey, runsOf } from './runs.js';

const MAX_PAGES = 24;

export interface Outline {
  runs: Run[];
  size: number;
  error: Error | null;
  expanded: ReadonlySet<string>;
  setExpanded: (id: string, isOpen: boolean) => void;
  /** Loads the pages of the rows that are in sight. */
  want: (rows: Run[]) => void;
}

/** Which parts of a tree are open and loaded. The way to the current node opens by itself. */
export function useOutline(scope: Scope, currentId: string | undefined): Outline {
  const tops = scope.tops as NodeRow[];
  const [expanded, setAll] = useState(() => new Set(tops.slice(0, 1).map(({ id }) => id)));
  const [wanted, setWanted] = useState<string[]>([]);
  const childrenOf = (parentId: string, more: object): string =>
    nodesPath(scope, '', { parentId, limit: PER_PAGE, fields: 'id', ...more });

  const parts = wanted.map((key) => key.split(' ') as [string, string]);
  const results = useQueries({
    queries: parts.map(([parentId, page]) => listQuery<NodeRow>(childrenOf(parentId, { page }))),
  });
  const loaded = new Map<string, Items<NodeRow>[]>();
  for (const [at, [parentId]] of parts.entries()) {
    const page = results[at]?.data;
    if (page) loaded.set(parentId, [...(loaded.get(parentId) ?? []), page]);
  }
  const runs = runsOf(tops, expanded, loaded);

  const current = useApi<NodeAnswer>(currentId ? nodesPath(scope, `/${currentId}`) : null).data;
  const way = current && [...current.ancestorIds, current.id].join();
  const reveal = useEffectEvent(async (ids: string[]) => {
    const from = ids.findLastIndex((id) => tops.some((top) => top.id === id));
    const steps = ids.slice(from + 1).map((id, at) => ({ id, parentId: ids[from + at] ?? '' }));
    const missing = steps.filter(
      ({ id, parentId }) => !runs.some((run) => run.node?.id === id && run.parentId === parentId),
    );
    const pages = await Promise.all(
      missing.map(
        async ({ id, parentId }) =>
          `${parentId} ${(await fetchList(childrenOf(parentId, { around: id }))).page}`,
      ),
    );
    setWanted((before) => [...new Set([...before, ...pages])]);
    setAll((before) => new Set([...before, ...steps.map(({ parentId }) => parentId)]));
  });
  useEffect(() => void (way && reveal(way.split(',')).catch(() => undefined)), [way]);

  const last = runs.at(-1);
  return {
    runs,
    size: last ? last.start + last.count : 0,
    error: results.find(({ error, data }) => error && !data)?.error ?? null,
    expanded,
    setExpanded: (id, isOpen) =>
      setAll(
        (before) => new Set(isOpen ? [...before, id] : [...before].filter((each) => each !== id)),
      ),
    want(rows) {
      const keysOf = (some: Run[]): string[] =>
        some.filter(({ parentId }) => parentId !== null).map(pageKey);
      const inSight = keysOf(rows);
      if (inSight.every((key) => wanted.includes(key))) return;
      // Each page is loaded again after every change, so few are kept.
      const kept =
        wanted.length < MAX_PAGES
          ? wanted
          : keysOf(runs.filter(({ node }) => node && expanded.has(node.id)));
      setWanted([...new Set([...kept, ...inSight])]);
    },
  };
}
