import {
  Anchor,
  Checkbox,
  Group,
  Pagination,
  Table,
  Text,
  UnstyledButton,
  VisuallyHidden,
} from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Items } from '../api/queries.js';
import { Empty, Loaded } from './states.js';

export const PAGE_SIZE = 25;

export interface Column<Row> {
  /** Empty for a column of buttons. */
  title: string;
  cell: (row: Row) => ReactNode;
  sortBy?: string;
}

interface RowsProps<Row> {
  columns: Column<Row>[];
  /** Where the first cell leads. */
  linkOf?: (row: Row) => string;
  sort?: { by?: string; order?: string; onChange: (by: string, order: string) => void };
  selection?: { ids: string[]; onChange: (ids: string[]) => void };
}

const idOf = (row: unknown): string | undefined => (row as { id?: string }).id;

export function Rows<Row>({
  rows,
  columns,
  linkOf,
  sort,
  selection,
}: RowsProps<Row> & { rows: Row[] }): ReactNode {
  const ids = rows.map((row) => idOf(row) ?? '');
  const toggle = (some: string[], isOn: boolean): void =>
    selection?.onChange([
      ...selection.ids.filter((id) => !some.includes(id)),
      ...(isOn ? some : []),
    ]);
  return (
    <Table.ScrollContainer minWidth={360} type="native" tabIndex={0}>
      <Table highlightOnHover verticalSpacing={8}>
        <Table.Thead>
          <Table.Tr>
            {selection && (
              <Table.Th w={32}>
                <Checkbox
                  size="xs"
                  aria-label="Select all"
                  checked={ids.every((id) => selection.ids.includes(id))}
                  onChange={({ target }) => toggle(ids, target.checked)}
                />
              </Table.Th>
            )}
            {columns.map((column, n) => (
              <Heading key={n} column={column} sort={sort} />
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, at) => (
            <Table.Tr key={`${ids[at]} ${at}`}>
              {selection && (
                <Table.Td>
                  <Checkbox
                    size="xs"
                    aria-label={`Select row ${at + 1}`}
                    checked={selection.ids.includes(ids[at]!)}
                    onChange={({ target }) => toggle([ids[at]!], target.checked)}
                  />
                </Table.Td>
              )}
              {columns.map(({ title, cell }, n) => (
                <Table.Td key={n}>
                  {n === 0 && linkOf ? (
                    <Anchor component={Link} href={linkOf(row)} size="sm" fw={500}>
                      {cell(row) || 'Open'}
                    </Anchor>
                  ) : title ? (
                    cell(row)
                  ) : (
                    <Group gap={6} justify="end" wrap="nowrap">
                      {cell(row)}
                    </Group>
                  )}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Table.ScrollContainer>
  );
}

function Heading<Row>({
  column: { title, sortBy },
  sort,
}: {
  column: Column<Row>;
  sort: RowsProps<Row>['sort'];
}): ReactNode {
  if (!sort || !sortBy)
    return <Table.Th>{title || <VisuallyHidden>Actions</VisuallyHidden>}</Table.Th>;
  const order = sort.by !== sortBy ? undefined : sort.order === 'desc' ? 'descending' : 'ascending';
  const Arrow = order === 'descending' ? ArrowDown : ArrowUp;
  return (
    <Table.Th aria-sort={order}>
      <UnstyledButton
        fz="sm"
        fw="inherit"
        onClick={() => sort.onChange(sortBy, order === 'ascending' ? 'desc' : 'asc')}
      >
        {title} {order && <Arrow size={12} />}
      </UnstyledButton>
    </Table.Th>
  );
}

export function Pager({
  list: { page, pages, total },
  onPage,
}: {
  list: Items<unknown>;
  onPage: (page: number) => void;
}): ReactNode {
  if (pages < 2 && page === 1) return null;
  return (
    <Group justify="space-between" mt="sm">
      <Text size="sm" c="dimmed">
        {total.toLocaleString()} in all
      </Text>
      <Pagination
        size="sm"
        total={pages}
        value={page}
        onChange={onPage}
        getControlProps={(name) => ({ 'aria-label': `${name} page` })}
      />
    </Group>
  );
}

type ListProps<Row> = RowsProps<Row> & {
  query: UseQueryResult<Items<Row>>;
  empty: ReactNode;
  onPage?: (page: number) => void;
};

export function ListTable<Row>({ query, empty, onPage, ...props }: ListProps<Row>): ReactNode {
  return (
    <Loaded query={query}>
      {(list) => (
        <>
          {list.items.length === 0 ? <Empty>{empty}</Empty> : <Rows rows={list.items} {...props} />}
          {onPage && <Pager list={list} onPage={onPage} />}
        </>
      )}
    </Loaded>
  );
}
