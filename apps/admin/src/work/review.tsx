import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { TreeAnswer } from '#contracts';
import { isStatus, request } from '../api/http.js';
import { type Items, fetchList } from '../api/queries.js';
import { type NodeRow, appliesAtOnce, homeOf, linkTo, nodesPath, useTrees } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { languageOf } from '../tree/in-tree.js';
import { ActButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Choice, useUrlState } from '../ui/params.js';
import { ListTable } from '../ui/table.js';
import { CHANGE_COLUMNS } from './recent-changes.js';

type Waiting = NodeRow & { tree: TreeAnswer };

const MAX_TREES = 25;

export const hasWorkflow = ({ key }: TreeAnswer): boolean =>
  !appliesAtOnce(key) && key !== 'settings';

/** The longest waiting first. A locale that the user may not view has none. */
async function waitingIn(trees: TreeAnswer[]): Promise<Items<Waiting>> {
  const lists = trees.flatMap((tree) =>
    tree.locales.map((locale) =>
      fetchList<NodeRow>(
        nodesPath({ tree, locale }, '', { 'filter[status]': 'pending', limit: 200, fields: 'id' }),
      ).then(
        ({ items }) => items.map((node): Waiting => ({ ...node, tree })),
        (error: Error) => (isStatus(error, 403) ? [] : Promise.reject(error)),
      ),
    ),
  );
  const items = (await Promise.all(lists))
    .flat()
    .sort((a, b) => (a.changedAt ?? '').localeCompare(b.changedAt ?? ''));
  return { items, total: items.length, page: 1, pages: 1 };
}

export function Review(): ReactNode {
  const all = useTrees().filter(hasWorkflow);
  const hasAll = all.length <= MAX_TREES;
  const [{ tree: key = hasAll ? '' : all[0]?.key }, set] = useUrlState();
  const trees = all.filter((tree) => !key || tree.key === key);
  const list = useQuery({
    queryKey: ['/review', trees],
    queryFn: () => waitingIn(trees),
    refetchInterval: 15_000,
  });
  const decide = (node: Waiting, action: string) => (): Promise<unknown> =>
    request('POST', nodesPath(node, `/${node.id}/${action}`), { _hash: node._hash });
  const options = all.map((tree): [string, string] => [tree.key, tree.name]);
  return (
    <Page
      title="Review queue"
      actions={
        <Choice
          label="Tree"
          value={key}
          options={hasAll ? [['', 'Every tree'], ...options] : options}
          onChange={(tree) => set({ tree })}
        />
      }
    >
      <Card>
        <ListTable<Waiting>
          query={list}
          empty="Nothing is waiting for review."
          linkOf={({ tree, locale, id }) => linkTo({ home: homeOf(tree), locale }, `/nodes/${id}`)}
          columns={[
            ...CHANGE_COLUMNS.toSpliced(1, 1),
            { title: 'In', cell: ({ tree, locale }) => `${tree.name}, ${languageOf(locale)}` },
            {
              title: '',
              cell: (node) =>
                allows(node, 'live') && (
                  <>
                    <ActButton size="compact-sm" work={decide(node, 'reject')} done="Rejected.">
                      Reject
                    </ActButton>
                    <ActButton
                      size="compact-sm"
                      variant="filled"
                      work={decide(node, 'publish')}
                      done="Published."
                    >
                      Publish
                    </ActButton>
                  </>
                ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
