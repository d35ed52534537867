import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import type { TrashItem } from '#contracts';
import { request, withQuery } from '../api/http.js';
import { useList } from '../api/queries.js';
import { appliesAtOnce, useTrees } from '../api/trees.js';
import { ask } from '../forms/form.js';
import { type Property, field, selection } from '../forms/model.js';
import { useCan } from '../session/rights.js';
import { ActButton, confirm, tell } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Choice, SearchBox, useUrlState } from '../ui/params.js';
import { ListTable, PAGE_SIZE } from '../ui/table.js';
import { humanize, timeOf } from '../ui/text.js';

function restore({ id, title, tree, form }: TrashItem): void {
  const ofNode = (key: string): Property[] => [
    selection('parentId', key, false, {
      title: 'Below',
      info: 'Where it was, unless you choose another place',
    }),
    field('slug', 'text_line', { info: 'The one that it had, unless you type another' }),
  ];
  ask(`Restore “${title}”`, {
    fields: tree === null ? (form as unknown as Property[]) : ofNode(tree),
    tree: tree ?? undefined,
    label: 'Restore',
    onSubmit: (values) =>
      request('POST', `/trash/${id}/restore`, values).then(() =>
        tell(tree === null || appliesAtOnce(tree) ? 'Restored.' : 'Restored as a draft.'),
      ),
  });
}

export function Trash(): ReactNode {
  const [{ search, tree, page }, set] = useUrlState();
  const list = useList<TrashItem>(withQuery('/trash', { search, tree, page, limit: PAGE_SIZE }), {
    keep: true,
    everyMs: 2000,
  });
  const trees = useTrees();
  const can = useCan();
  const remove = (what: string, path: string) => async (): Promise<unknown> =>
    (await confirm(
      `Delete ${what} for good?`,
      'Its versions go too. That cannot be undone.',
      'Delete for good',
    )) && request('DELETE', path);
  return (
    <Page
      title="Trash"
      actions={
        <>
          <SearchBox value={search} onChange={(next) => set({ search: next })} />
          <Choice
            label="Tree"
            value={tree}
            options={[
              ['', 'Every tree'],
              ...trees.map(({ key, name }): [string, string] => [key, name]),
            ]}
            onChange={(next) => set({ tree: next })}
          />
          {can('trash', 'delete') && (
            <ActButton
              disabled={!list.data?.total || Boolean(search)}
              work={remove('everything here', withQuery('/trash', { tree }))}
              done="The trash is being emptied."
            >
              Empty the trash
            </ActButton>
          )}
        </>
      }
    >
      <Card>
        <ListTable
          query={list}
          empty={search ? 'Nothing matches.' : 'The trash is empty.'}
          onPage={(next) => set({ page: next })}
          columns={[
            { title: 'Title', cell: ({ title }) => title },
            {
              title: 'From',
              cell: (item) =>
                trees.find(({ key }) => key === item.tree)?.name ?? humanize(item.resourceKey),
            },
            { title: 'Deleted', cell: ({ deletedAt }) => timeOf(deletedAt) },
            { title: 'By', cell: ({ deletedBy }) => deletedBy },
            {
              title: '',
              cell: (item) => (
                <>
                  {can('trash', 'edit') && (
                    <Button size="compact-sm" variant="default" onClick={() => restore(item)}>
                      Restore
                    </Button>
                  )}
                  {can('trash', 'delete') && (
                    <ActButton
                      size="compact-sm"
                      variant="subtle"
                      color="red"
                      work={remove(`“${item.title}”`, `/trash/${item.id}`)}
                    >
                      Delete for good
                    </ActButton>
                  )}
                </>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
