import { Button, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { NodeAnswer, UsageAnswer, VersionAnswer } from '#contracts';
import { request } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import { type Scope, homeOf, linkTo, nodesPath, useTrees } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { languageOf } from '../tree/in-tree.js';
import { ActButton } from '../ui/actions.js';
import { Card } from '../ui/page.js';
import { useUrlState } from '../ui/params.js';
import { Loaded } from '../ui/states.js';
import { type Column, ListTable, PAGE_SIZE } from '../ui/table.js';
import { Mark, timeOf } from '../ui/text.js';
import type { Difference } from './changes.js';
import { Differences, nameOfPath } from './differences.js';

interface Props {
  scope: Scope;
  node: NodeAnswer;
}

export function Versions({ scope, node }: Props): ReactNode {
  const [{ page, version = node.version }, set] = useUrlState();
  const below = (rest: string, query = {}): string =>
    nodesPath(scope, `/${node.id}/versions${rest}`, query);
  const list = useList<VersionAnswer>(below('', { page, limit: 10 }), { keep: true });
  const difference = useApi<{ from: number | null; to: number; changes: Difference[] }>(
    version ? below(`/${version}/diff`) : null,
  );
  const columns: Column<VersionAnswer>[] = [
    {
      title: 'Version',
      cell: ({ number, working, live }) => (
        <Group gap={6}>
          {number}
          {live && <Mark tone="good">Live</Mark>}
          {working && !live && <Mark>Current</Mark>}
        </Group>
      ),
    },
    { title: 'Saved', cell: ({ changedAt }) => timeOf(changedAt) },
    { title: 'By', cell: ({ changedBy }) => changedBy },
    {
      title: '',
      cell: ({ number, working }) => (
        <>
          {!working && allows(node, 'edit') && (
            <ActButton
              size="compact-xs"
              work={() => request('POST', below(`/${number}/restore`), { _hash: node._hash })}
              done={`Version ${number} is the draft again.`}
            >
              Restore
            </ActButton>
          )}
          <Button
            size="compact-xs"
            variant={number === Number(version) ? 'light' : 'default'}
            onClick={() => set({ version: number, page })}
          >
            Changes
          </Button>
        </>
      ),
    },
  ];
  return (
    <>
      <Card>
        <ListTable
          query={list}
          columns={columns}
          empty="It has not been saved in this language."
          onPage={(next) => set({ page: next })}
        />
      </Card>
      {version && (
        <Card title={`What version ${version} changed`}>
          <Loaded query={difference}>
            {({ changes }) => <Differences differences={changes} titles={['Before', 'After']} />}
          </Loaded>
        </Card>
      )}
    </>
  );
}

export function Usages({ scope, node }: Props): ReactNode {
  const [{ page }, set] = useUrlState();
  const trees = useTrees();
  const list = useList<UsageAnswer>(
    nodesPath(scope, `/${node.id}/usages`, { page, limit: PAGE_SIZE }),
  );
  const treeOf = (key: string): Pick<Scope['tree'], 'key' | 'kind' | 'name'> =>
    trees.find((tree) => tree.key === key) ?? { key, name: key, kind: 'collection' };
  const columns: Column<UsageAnswer>[] = [
    { title: 'Used by', cell: ({ title }) => title },
    { title: 'In', cell: ({ tree, locale }) => `${treeOf(tree).name}, ${languageOf(locale)}` },
    {
      title: 'Fields',
      cell: ({ paths }) => <Text size="sm">{paths.map(nameOfPath).join(', ')}</Text>,
    },
    {
      title: 'State',
      cell: ({ inLiveVersion }) =>
        inLiveVersion ? <Mark tone="good">Live</Mark> : <Mark>Draft</Mark>,
    },
  ];
  return (
    <Card>
      <ListTable
        query={list}
        columns={columns}
        empty="Nothing refers to it."
        onPage={(next) => set({ page: next })}
        linkOf={({ tree, id, locale }) =>
          linkTo({ home: homeOf(treeOf(tree)), locale }, `/nodes/${id}`)
        }
      />
    </Card>
  );
}
