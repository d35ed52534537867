import { Code } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { WebhookAnswer, WebhookDelivery, WebhookEvent } from '#contracts';
import { request } from '../api/http.js';
import { useList } from '../api/queries.js';
import { useTrees } from '../api/trees.js';
import { field, listIn } from '../forms/model.js';
import type { WithId } from '../security/accounts.js';
import { useCan } from '../session/rights.js';
import { ActButton, confirm, showSecret } from '../ui/actions.js';
import { Card } from '../ui/page.js';
import { Resource } from '../ui/resource.js';
import { ListTable } from '../ui/table.js';
import { Mark, count, humanize, timeOf } from '../ui/text.js';

const EVENTS: WebhookEvent[] = [
  'node.published',
  'node.unpublished',
  'node.updated',
  'node.moved',
  'node.deleted',
  'node.restored',
  'realm.changed',
  'tree.changed',
];
const TONES = { pending: 'waiting', delivered: 'good', failed: 'bad' } as const;

const orAll = (list: unknown): unknown => (listIn(list as unknown[]).length > 0 ? list : null);
const showSigning = ({ secret = '' }: WebhookAnswer): void =>
  showSecret('Its requests are signed with this', secret);

export function Webhooks({ id }: WithId): ReactNode {
  const trees = useTrees().map(({ key, name }) => ({ name: key, title: name }));
  return (
    <Resource<WebhookAnswer>
      path="/webhooks"
      title="Webhooks"
      noun="webhook"
      context="webhooks"
      width="xl"
      id={id}
      empty="A webhook tells another system of changes. There is none yet."
      fields={() => [
        field('url', 'url', { title: 'URL', mandatory: true, colspan: 8 }),
        field('name', 'text_line', { colspan: 4 }),
        field('events', 'select', {
          info: 'All, unless you choose',
          params: { values: EVENTS },
          colspan: 6,
        }),
        field('trees', 'select', {
          info: 'All, unless you choose',
          params: { values: trees },
          colspan: 6,
        }),
        field('enabled', 'checkbox', { defaultValue: true }),
      ]}
      toBody={(values) => ({
        ...values,
        name: values.name ?? null,
        events: orAll(values.events),
        trees: orAll(values.trees),
      })}
      onCreated={showSigning}
      details={(webhook) => <Deliveries path={`/webhooks/${webhook.id}`} />}
      columns={[
        { title: 'Webhook', cell: ({ name, url }) => name ?? url },
        { title: 'Events', cell: ({ events }) => events?.join(', ') ?? 'All' },
        {
          title: 'State',
          cell: ({ enabled, lastError }) =>
            !enabled ? (
              <Mark>Disabled</Mark>
            ) : lastError ? (
              <>
                <Mark tone="bad">Failing</Mark> {lastError}
              </>
            ) : (
              <Mark tone="good">Enabled</Mark>
            ),
        },
      ]}
    />
  );
}

function Deliveries({ path }: { path: string }): ReactNode {
  const [page, setPage] = useState(1);
  const list = useList<WebhookDelivery>(`${path}/deliveries?page=${page}`, {
    everyMs: 3000,
    keep: true,
  });
  const mayEdit = useCan()('webhooks', 'edit');
  const rotate = async (): Promise<unknown> =>
    (await confirm('Make a new secret?', 'The old one signs too for another day.', 'Make it')) &&
    showSigning(await request('POST', `${path}/secret`));
  return (
    <Card
      title="Deliveries"
      actions={
        mayEdit && (
          <>
            <ActButton size="xs" work={rotate}>
              New secret
            </ActButton>
            <ActButton size="xs" work={() => request('POST', `${path}/ping`)}>
              Send a test
            </ActButton>
          </>
        )
      }
    >
      <ListTable
        query={list}
        empty="Nothing has been sent."
        onPage={setPage}
        columns={[
          {
            title: 'Event',
            cell: ({ type, payload }) => (
              <details>
                <summary>{type}</summary>
                <Code block className="difference">
                  {JSON.stringify(payload, null, 2)}
                </Code>
              </details>
            ),
          },
          { title: 'When', cell: ({ createdAt }) => timeOf(createdAt) },
          {
            title: 'State',
            cell: ({ state }) => <Mark tone={TONES[state]}>{humanize(state)}</Mark>,
          },
          {
            title: 'Answer',
            cell: ({ attempts }) =>
              attempts.length > 0 &&
              `${attempts.at(-1)?.error ?? attempts.at(-1)?.status} (${count(attempts.length, 'attempt')})`,
          },
          {
            title: '',
            cell: ({ id }) =>
              mayEdit && (
                <ActButton
                  size="compact-xs"
                  work={() =>
                    request('POST', `${path}/deliveries/${encodeURIComponent(id)}/redeliver`)
                  }
                >
                  Send again
                </ActButton>
              ),
          },
        ]}
      />
    </Card>
  );
}
