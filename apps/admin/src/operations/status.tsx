import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { DeadLetterAnswer, RebuildAnswer, ServiceStatus, TreeProjection } from '#contracts';
import { request } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import { useCan } from '../session/rights.js';
import { ActButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { useUrlState } from '../ui/params.js';
import { Loaded } from '../ui/states.js';
import { ListTable } from '../ui/table.js';
import { Mark, count, humanize, timeOf } from '../ui/text.js';

const LIVE = { everyMs: 3000 };

async function rebuild(tree?: string): Promise<void> {
  let work = await request<RebuildAnswer>('POST', '/rebuilds', { tree });
  while (work.state === 'running') {
    await new Promise((resolve) => setTimeout(resolve, 400));
    work = await request('GET', `/rebuilds/${work.id}`);
  }
  if (work.error) throw new Error(work.error);
}

export function Status(): ReactNode {
  const mayEdit = useCan()('operations', 'edit');
  const [{ page }, set] = useUrlState();
  const services = useList<ServiceStatus>('/services', LIVE);
  const trees = useList<TreeProjection>('/projection', LIVE);
  const letters = useList<DeadLetterAnswer>(`/dead-letters?page=${page ?? 1}`, { everyMs: 15_000 });
  const index = useApi<{ state: string; nodes: number }>('/search-index', LIVE);
  return (
    <Page title="Status">
      <Card title="Services">
        <Loaded query={services}>
          {({ items }) => (
            <ul
              className="tiles"
              style={{ gridTemplateColumns: 'repeat(auto-fit, minmax(110px, 1fr))' }}
            >
              {items.map(({ name, state, detail }) => (
                <Stack key={name} component="li" className="inset" gap={4} align="start">
                  <b>{humanize(name)}</b>
                  <Mark tone={state === 'ready' ? 'good' : 'bad'}>{humanize(state)}</Mark>
                  {detail && <Text size="xs">{detail}</Text>}
                </Stack>
              ))}
            </ul>
          )}
        </Loaded>
      </Card>
      <Card
        title="What visitors get"
        actions={
          mayEdit && (
            <ActButton size="xs" work={() => rebuild()} done="Every tree is rebuilt.">
              Rebuild all
            </ActButton>
          )
        }
      >
        <ListTable
          query={trees}
          empty="There are no trees."
          columns={[
            { title: 'Tree', cell: ({ tree }) => tree },
            { title: 'Nodes', cell: ({ nodes }) => nodes.toLocaleString() },
            { title: 'Revision', cell: ({ revision }) => revision.toLocaleString() },
            {
              title: 'Lag',
              cell: ({ projected, lag }) =>
                projected === null ? (
                  <Mark tone="bad">Being rebuilt</Mark>
                ) : lag > 0 ? (
                  <Mark tone="waiting">{count(lag, 'event')}</Mark>
                ) : (
                  <Mark tone="good">Up to date</Mark>
                ),
            },
            {
              title: '',
              cell: ({ tree }) =>
                mayEdit && (
                  <ActButton
                    size="compact-xs"
                    work={() => rebuild(tree)}
                    done={`“${tree}” is rebuilt.`}
                  >
                    Rebuild
                  </ActButton>
                ),
            },
          ]}
        />
      </Card>
      <Card title="Dead letters">
        <ListTable
          query={letters}
          empty="No message is parked."
          onPage={(next) => set({ page: next })}
          columns={[
            {
              title: 'Message',
              cell: ({ topic, partition, offset }) => `${topic} ${partition}/${offset}`,
            },
            { title: 'Consumer', cell: ({ group }) => group },
            { title: 'Why', cell: ({ reason }) => reason },
            { title: 'Replayed', cell: ({ replayedAt }) => timeOf(replayedAt) },
            {
              title: '',
              cell: ({ id }) =>
                mayEdit && (
                  <ActButton
                    size="compact-xs"
                    work={() => request('POST', `/dead-letters/${encodeURIComponent(id)}/replay`)}
                    done="It is sent again."
                  >
                    Replay
                  </ActButton>
                ),
            },
          ]}
        />
      </Card>
      <Card
        title="Search index"
        actions={
          mayEdit && (
            <ActButton size="xs" work={() => request('POST', '/search-index/rebuild')}>
              Rebuild the index
            </ActButton>
          )
        }
      >
        <Loaded query={index}>
          {({ state, nodes }) => (
            <Text size="sm">
              It holds {count(nodes, 'node')}
              {state === 'running' && ', and is being built'}.
            </Text>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
