import { Button, Drawer, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Permission } from '#contracts';
import { type Query, request, withQuery } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import { AFTER_SAVE } from '../app/unsaved.js';
import { Form } from '../forms/form.js';
import type { Property, Values } from '../forms/model.js';
import { useCan } from '../session/rights.js';
import { ActButton, confirm, tell } from './actions.js';
import { Card, Page } from './page.js';
import { SearchBox, useUrlState } from './params.js';
import { Loaded } from './states.js';
import { type Column, ListTable, PAGE_SIZE } from './table.js';

export interface ResourceProps<Row> {
  /** Its path in the API, and in the app unless `home` is given. */
  path: string;
  home?: string;
  /** That of the one in the URL, or `new`. */
  id: string | undefined;
  title: string;
  noun: string;
  /** The security context of its buttons. */
  context?: string;
  columns: Column<Row>[];
  empty: string;
  fields: (row: Row | undefined) => Property[];
  idOf?: (row: Row) => string;
  query?: Query;
  isSearchable?: boolean;
  /** For what can only be created and deleted. */
  isFixed?: boolean;
  isReadOnly?: (row: Row) => boolean;
  isPermanent?: (row: Row) => boolean;
  toValues?: (row: Row) => object;
  toBody?: (values: Values, row: Row | undefined) => unknown;
  remove?: (row: Row) => Promise<unknown>;
  onCreated?: (row: Row) => void;
  actions?: ReactNode;
  /** For below the form of one that exists. */
  details?: (row: Row) => ReactNode;
  width?: string;
}

/** A list, with a form for each entry in a drawer that has a URL of its own. */
export function Resource<Row>(props: ResourceProps<Row>): ReactNode {
  const {
    path,
    home = path,
    id,
    title,
    noun,
    context,
    columns,
    empty,
    isSearchable,
    isFixed,
    width = 'lg',
  } = props;
  const { idOf = (row) => (row as { id: string }).id } = props;
  const [, navigate] = useLocation();
  const [params, set] = useUrlState();
  const can = useCan();
  const may = (permission: Permission): boolean =>
    context === undefined || can(context, permission);
  const list = useList<Row>(
    withQuery(path, { ...props.query, page: params.page, search: params.search, limit: PAGE_SIZE }),
    { keep: true },
  );
  const one = useApi<Row>(id && id !== 'new' ? `${path}/${id}` : null, { isFresh: true });
  const [listUrl, urlOf] = [
    withQuery(home, params),
    (own: string): string => withQuery(`${home}/${own}`, params),
  ];

  async function remove(row: Row): Promise<unknown> {
    const removing =
      props.remove?.(row) ??
      confirm(`Delete this ${noun}?`, 'That takes effect at once.', 'Delete').then(
        (isSure) => isSure && request('DELETE', `${path}/${idOf(row)}`),
      );
    return (await removing) !== false && navigate(listUrl, AFTER_SAVE);
  }
  const remover = (row: Row, size?: string): ReactNode =>
    may('delete') &&
    !props.isReadOnly?.(row) &&
    !props.isPermanent?.(row) && (
      <ActButton size={size} work={() => remove(row)} done={`The ${noun} is deleted.`}>
        Delete
      </ActButton>
    );

  function form(row?: Row): ReactNode {
    const fields = props.fields(row);
    const submit = async (values: Values): Promise<void> => {
      const own = Object.fromEntries(fields.map(({ name }) => [name, values[name]]));
      const saved = await request<Row>(
        row ? 'PUT' : 'POST',
        row ? `${path}/${idOf(row)}` : path,
        props.toBody?.(own, row) ?? own,
      );
      navigate(listUrl, AFTER_SAVE);
      tell(`The ${noun} is saved.`);
      if (!row) props.onCreated?.(saved);
    };
    const disabled = row ? !may('edit') || props.isReadOnly?.(row) : !may('add');
    return (
      <Stack gap="xl">
        <Form
          key={id}
          guardsWork
          {...{ fields, disabled }}
          initial={row && (props.toValues?.(row) ?? row)}
          onSubmit={submit}
          more={row && remover(row)}
        />
        {row && props.details?.(row)}
      </Stack>
    );
  }

  return (
    <Page
      title={title}
      actions={
        <>
          {isSearchable && (
            <SearchBox value={params.search} onChange={(search) => set({ search })} />
          )}
          {props.actions}
          {may('add') && (
            <Button component={Link} href={urlOf('new')}>
              New {noun}
            </Button>
          )}
        </>
      }
    >
      <Card>
        <ListTable
          query={list}
          empty={params.search ? 'Nothing matches.' : empty}
          onPage={(page) => set({ page })}
          columns={
            isFixed
              ? [...columns, { title: '', cell: (row) => remover(row, 'compact-xs') }]
              : columns
          }
          linkOf={isFixed ? undefined : (row) => urlOf(idOf(row))}
        />
      </Card>
      <Drawer
        opened={id !== undefined}
        size={width}
        title={id === 'new' ? `New ${noun}` : `Edit ${noun}`}
        onClose={() => navigate(listUrl)}
      >
        {id === 'new' ? form() : id && <Loaded query={one}>{form}</Loaded>}
      </Drawer>
    </Page>
  );
}
