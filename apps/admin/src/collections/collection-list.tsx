import { Button, Checkbox, Group, Popover, Stack } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { Columns3, Download, ListFilter, ListTree } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { API, withQuery } from '../api/http.js';
import { useList } from '../api/queries.js';
import { type NodeRow, type Scope, appliesAtOnce, linkTo, nodesPath } from '../api/trees.js';
import { labelOf } from '../forms/fields.js';
import { ask } from '../forms/form.js';
import { type Property, choice, field } from '../forms/model.js';
import { allows } from '../session/rights.js';
import { LocaleSwitch } from '../tree/in-tree.js';
import { SelectionBar } from '../tree/selection-bar.js';
import { Card, Page } from '../ui/page.js';
import { SearchBox, useUrlState } from '../ui/params.js';
import { type Column, ListTable, PAGE_SIZE } from '../ui/table.js';
import { StatusMark, say, shown } from '../ui/text.js';

type Offered = NonNullable<Scope['collection']>['columns'][0];

/** Those that the collection declares, and the node's own. */
function columnsOf({ collection, tree, types }: Scope): Offered[] {
  const own = (name: string, title: string, shownByDefault: boolean): Offered => ({
    name,
    title,
    shownByDefault,
    sortable: true,
  });
  const all = [
    own('title', 'Title', true),
    ...(collection?.columns ?? []),
    own('type', 'Type', types.length > 1),
    ...(appliesAtOnce(tree.key) ? [] : [own('status', 'Status', true)]),
    own('changedAt', 'Changed', true),
    own('changedBy', 'Changed by', false),
    own('key', 'Key', false),
  ];
  return all.filter(({ name }, at) => all.findIndex((other) => other.name === name) === at);
}

/** Each is named like its parameter. */
function filtersOf({ types }: Scope, columns: Offered[]): Property[] {
  const properties = types.flatMap((type) => type.properties);
  return columns.flatMap((column): Property[] => {
    const [name, title] = [`filter[${column.name}]`, labelOf(column)];
    const { type, params } = properties.find((each) => each.name === column.name) ?? {};
    const half = { title, colspan: 6 };
    const range = (kind: string): Property[] =>
      ['from', 'to'].map((end) =>
        field(`${name}[${end}]`, kind, { ...half, title: `${title} ${end}` }),
      );
    if (column.name === 'status')
      return [
        choice(name, ['draft', { name: 'pending', title: 'in review' }, 'published', 'archived'], {
          title,
        }),
      ];
    if (column.name === 'type')
      return types.length > 1
        ? [
            choice(
              name,
              types.map((each) => ({ name: each.key, title: each.title })),
              { title },
            ),
          ]
        : [];
    if (column.name === 'changedAt' || type === 'date' || type === 'datetime') return range('date');
    if (type === 'number') return range('number');
    if (type === 'checkbox')
      return [
        choice(
          name,
          [
            { name: 'true', title: 'Yes' },
            { name: 'false', title: 'No' },
          ],
          { title },
        ),
      ];
    if (type === 'single_select' || type === 'select')
      return [field(name, 'single_select', { title, params })];
    return type === 'text_line' && column.name !== 'title'
      ? [field(`${name}[eq]`, type, { title: `${title} is` })]
      : [];
  });
}

export function CollectionList({ scope }: { scope: Scope }): ReactNode {
  const { tree, locale, types } = scope;
  const [params, set] = useUrlState();
  const { page, search, sortBy, sortOrder } = params;
  const offered = columnsOf(scope);
  const usual = offered.filter(({ shownByDefault }) => shownByDefault).map(({ name }) => name);
  const [chosen, setChosen] = useLocalStorage({
    key: `columns ${tree.key}`,
    defaultValue: usual,
    getInitialValueInEffect: false,
  });
  const visible = offered.filter(({ name }) => name === 'title' || chosen.includes(name));
  const filters = Object.fromEntries(
    Object.entries(params).filter(([name]) => name.startsWith('filter[')),
  );
  const query = {
    search,
    sortBy,
    sortOrder,
    ...filters,
    fields: visible.map(({ name }) => name).join(),
  };
  const list = useList<NodeRow>(nodesPath(scope, '', { ...query, page, limit: PAGE_SIZE }), {
    keep: true,
  });
  const [ids, setIds] = useState<string[]>([]);

  const cellOf = (name: string, node: NodeRow): ReactNode => {
    if (name === 'status') return <StatusMark node={node} />;
    return name === 'title'
      ? node.label
      : name === 'type'
        ? say(types.find(({ key }) => key === node.type)?.title, node.type)
        : shown(node[name]);
  };
  const columns = visible.map((column): Column<NodeRow> => ({
    title: labelOf(column),
    sortBy: column.sortable ? column.name : undefined,
    cell: (node) => cellOf(column.name, node),
  }));
  const none = Object.fromEntries(Object.keys(filters).map((name) => [name, null]));
  const filterCount = Object.keys(filters).length;
  const filter = (): void =>
    ask('Filter', {
      fields: filtersOf(scope, offered),
      initial: filters,
      label: 'Apply',
      onSubmit: (values) => Promise.resolve(set({ ...none, ...(values as object) })),
    });

  return (
    <Page
      title={tree.name}
      actions={
        <>
          <LocaleSwitch scope={scope} />
          {allows(scope, 'add') && (
            <Button component={Link} href={linkTo(scope, '/new')}>
              New entry
            </Button>
          )}
        </>
      }
    >
      <Group gap="xs">
        <SearchBox value={search} onChange={(next) => set({ search: next })} />
        <Button
          variant={filterCount ? 'light' : 'default'}
          leftSection={<ListFilter size={15} />}
          onClick={filter}
        >
          Filter{filterCount > 0 && ` (${filterCount})`}
        </Button>
        {filterCount > 0 && (
          <Button variant="subtle" onClick={() => set(none)}>
            Clear
          </Button>
        )}
        <Popover position="bottom-start" trapFocus>
          <Popover.Target>
            <Button variant="default" leftSection={<Columns3 size={15} />}>
              Columns
            </Button>
          </Popover.Target>
          <Popover.Dropdown>
            <Checkbox.Group value={chosen} onChange={setChosen} aria-label="Columns">
              <Stack gap="xs">
                {offered.slice(1).map((column) => (
                  <Checkbox key={column.name} value={column.name} label={labelOf(column)} />
                ))}
              </Stack>
            </Checkbox.Group>
          </Popover.Dropdown>
        </Popover>
        <Button
          ml="auto"
          variant="subtle"
          leftSection={<ListTree size={15} />}
          component={Link}
          href={linkTo({ home: `/trees/${tree.key}`, locale })}
        >
          As a tree
        </Button>
        <Button
          variant="subtle"
          leftSection={<Download size={15} />}
          component="a"
          download
          href={withQuery(`${API}/trees/${tree.key}/list.csv`, { ...query, locale })}
        >
          Export CSV
        </Button>
      </Group>
      <SelectionBar
        scope={scope}
        nodes={list.data?.items.filter(({ id }) => ids.includes(id)) ?? []}
        onClear={() => setIds([])}
      />
      <Card>
        <ListTable
          query={list}
          columns={columns}
          empty={search || filterCount ? 'Nothing matches.' : 'There are no entries yet.'}
          onPage={(next) => set({ page: next })}
          linkOf={({ id }) => linkTo(scope, `/nodes/${id}`)}
          selection={{ ids, onChange: setIds }}
          sort={{
            by: sortBy,
            order: sortOrder,
            onChange: (by, order) => set({ sortBy: by, sortOrder: order }),
          }}
        />
      </Card>
    </Page>
  );
}
