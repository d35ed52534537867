import {
  QueryClient,
  type UseQueryResult,
  keepPreviousData,
  useQuery,
} from '@tanstack/react-query';
import type { JobAnswer, List } from '#contracts';
import { ApiError, request } from './http.js';

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      staleTime: 2000,
      networkMode: 'always',
      retry: (count, error) =>
        count < 2 && !(error instanceof ApiError && error.problem.status < 500),
    },
  },
});

export interface Items<Item> {
  items: Item[];
  total: number;
  page: number;
  pages: number;
}

interface Options {
  everyMs?: number;
  /** Shows the last answer while the next page or search loads. */
  keep?: boolean;
  /** For a form, which must not begin with an earlier answer. */
  isFresh?: boolean;
}

const optionsOf = ({ everyMs, keep, isFresh }: Options): object => ({
  ...(isFresh && { gcTime: 0 }),
  refetchInterval: everyMs,
  placeholderData: keep ? keepPreviousData : undefined,
});

/** Asks nothing while the path is null. */
export function useApi<Answer>(path: string | null, options: Options = {}): UseQueryResult<Answer> {
  return useQuery({
    queryKey: [path],
    queryFn: () => request<Answer>('GET', path!),
    enabled: path !== null,
    ...optionsOf(options),
  });
}

export async function fetchList<Item>(path: string): Promise<Items<Item>> {
  const { _embedded, total, page, pages } = await request<List<string, Item>>('GET', path);
  return { items: Object.values(_embedded)[0] ?? [], total, page, pages };
}

export function listQuery<Item>(path: string | null): {
  queryKey: unknown[];
  queryFn: () => Promise<Items<Item>>;
  enabled: boolean;
} {
  return {
    queryKey: [path, 'list'],
    queryFn: () => fetchList<Item>(path!),
    enabled: path !== null,
  };
}

export function useList<Item>(
  path: string | null,
  options: Options = {},
): UseQueryResult<Items<Item>> {
  return useQuery({ ...listQuery<Item>(path), ...optionsOf(options) });
}

/** Follows a job until it has ended. */
export function useJob(id: string | null): UseQueryResult<JobAnswer> {
  return useQuery({
    queryKey: [`/jobs/${id}`],
    queryFn: () => request<JobAnswer>('GET', `/jobs/${id}`),
    enabled: id !== null,
    refetchInterval: ({ state }) => (state.data?.state === 'running' ? 400 : false),
  });
}

/** Loads again what is on show, or that of it which lies below a path. */
export function refresh(below = '/'): Promise<void> {
  return queryClient.invalidateQueries({
    predicate: ({ queryKey: [path] }) => typeof path === 'string' && path.startsWith(below),
  });
}
