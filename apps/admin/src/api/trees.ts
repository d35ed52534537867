import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useEffect, useRef } from 'react';
import type { NodeAnswer, TreeAnswer, TreeOverview } from '#contracts';
import type { Collection, ContentType } from '../forms/model.js';
import { type Query, send, withQuery } from './http.js';
import { refresh, useApi, useList } from './queries.js';

/** A node as a list has it, with its chosen columns. */
export type NodeRow = Omit<NodeAnswer, 'fields'> & Record<string, unknown>;

export type Overview = Omit<TreeOverview, 'types'> & { types: ContentType[] };

/** One tree in one locale, as this user has it. */
export interface Scope extends Overview {
  tree: TreeAnswer;
  collection: Collection | undefined;
  /** The path of its view in the app. */
  home: string;
}

/** These publish whatever is saved in them. */
export const appliesAtOnce = (tree: string): boolean =>
  ['media', 'redirects', 'audiences'].includes(tree);

export function nodesPath(
  { tree, locale }: Pick<Scope, 'tree' | 'locale'>,
  rest = '',
  query: Query = {},
): string {
  return withQuery(`/trees/${tree.key}/nodes${rest}`, { locale, ...query });
}

export function linkTo(
  { home, locale }: Pick<Scope, 'home' | 'locale'>,
  rest = '',
  query: Query = {},
): string {
  return withQuery(home + rest, { locale, ...query });
}

export function homeOf({ key, kind }: Pick<TreeAnswer, 'key' | 'kind'>): string {
  return `/${kind === 'site' ? 'trees' : 'collections'}/${key}`;
}

export const TREES = '/trees?limit=10000';

export function useTrees(): TreeAnswer[] {
  return useList<TreeAnswer>(TREES).data?.items ?? [];
}

export function useSites(): TreeAnswer[] {
  return useTrees().filter(({ kind }) => kind === 'site');
}

export function useOverview(tree: string | undefined, locale?: string): UseQueryResult<Overview> {
  return useApi(tree === undefined ? null : withQuery(`/trees/${tree}/overview`, { locale }), {
    keep: true,
  });
}

/** Loads a tree's nodes again whenever anyone has written to it. */
export function useRevision(tree: string): string | undefined {
  const { data: revision } = useQuery({
    queryKey: [`/revision/${tree}`],
    queryFn: async () =>
      (await send('GET', `/trees/${tree}`)).headers.get('coppice-revision') ?? '',
    refetchInterval: 2000,
  });
  const seen = useRef(revision);
  useEffect(() => {
    if (seen.current !== undefined && seen.current !== revision) void refresh(`/trees/${tree}/`);
    seen.current = revision;
  }, [tree, revision]);
  return revision;
}
