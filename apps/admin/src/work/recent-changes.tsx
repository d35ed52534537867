import type { ReactNode } from 'react';
import { useQuery } from '@tanstack/react-query';
import { fetchList } from '../api/queries.js';
import { type NodeRow, type Scope, linkTo, nodesPath } from '../api/trees.js';
import { type Column, ListTable } from '../ui/table.js';
import { StatusMark, timeOf } from '../ui/text.js';

export const CHANGE_COLUMNS: Column<NodeRow>[] = [
  { title: 'Title', cell: ({ label }) => label },
  { title: 'Status', cell: (node) => <StatusMark node={node} /> },
  { title: 'Changed', cell: ({ changedAt }) => timeOf(changedAt) },
  { title: 'By', cell: ({ changedBy }) => changedBy },
];

/** Sorting looks at every node, so it is not done again after each write of anyone's. */
export function RecentChanges({ scope }: { scope: Scope }): ReactNode {
  const path = nodesPath(scope, '', {
    sortBy: 'changedAt',
    sortOrder: 'desc',
    limit: 12,
    fields: 'id',
  });
  const list = useQuery({
    queryKey: [`/recent${path}`],
    queryFn: () => fetchList<NodeRow>(path),
    refetchInterval: 60_000,
  });
  return (
    <ListTable
      query={list}
      columns={CHANGE_COLUMNS}
      empty="There is nothing in this tree yet."
      linkOf={({ id }) => linkTo(scope, `/nodes/${id}`)}
    />
  );
}
