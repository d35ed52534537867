import { Group, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AuditEntry } from '#contracts';
import { withQuery } from '../api/http.js';
import { useList } from '../api/queries.js';
import { useTrees } from '../api/trees.js';
import { Card, Page } from '../ui/page.js';
import { Choice, SearchBox, useUrlState } from '../ui/params.js';
import { ListTable, PAGE_SIZE } from '../ui/table.js';
import { Mark, humanize, shown, timeOf } from '../ui/text.js';

export function Audit(): ReactNode {
  const [{ page, actor, action, tree, outcome, from, to }, set] = useUrlState();
  const list = useList<AuditEntry>(
    withQuery('/audit', { page, actor, action, tree, outcome, from, to, limit: PAGE_SIZE }),
    { keep: true },
  );
  const trees = useTrees().map(({ key, name }): [string, string] => [key, name]);
  return (
    <Page title="Audit trail">
      <Group gap="xs">
        <SearchBox label="Who" value={actor} onChange={(next) => set({ actor: next })} />
        <SearchBox label="Action" value={action} onChange={(next) => set({ action: next })} />
        <Choice
          label="Tree"
          value={tree}
          options={[['', 'Any tree'], ...trees]}
          onChange={(next) => set({ tree: next })}
        />
        <Choice
          label="Outcome"
          value={outcome}
          options={[
            ['', 'Any outcome'],
            ['done', 'Done'],
            ['refused', 'Refused'],
          ]}
          onChange={(next) => set({ outcome: next })}
        />
        <Group gap="xs" wrap="nowrap">
          <TextInput
            type="date"
            aria-label="From"
            value={from ?? ''}
            onChange={({ target }) => set({ from: target.value })}
          />
          to
          <TextInput
            type="date"
            aria-label="To"
            value={to ?? ''}
            onChange={({ target }) => set({ to: target.value })}
          />
        </Group>
      </Group>
      <Card>
        <ListTable
          query={list}
          empty="Nothing matches."
          onPage={(next) => set({ page: next })}
          columns={[
            {
              title: 'When',
              cell: ({ time }) => <span style={{ whiteSpace: 'nowrap' }}>{timeOf(time)}</span>,
            },
            { title: 'Who', cell: (entry) => entry.actor ?? 'Unknown' },
            {
              title: 'What',
              cell: (entry) => (
                <>
                  {entry.action} {entry.resource}{' '}
                  {entry.outcome === 'refused' && <Mark tone="bad">Refused</Mark>}
                </>
              ),
            },
            { title: 'Tree', cell: (entry) => entry.tree },
            {
              title: 'Details',
              cell: ({ resourceId, details, address }) => (
                <Text size="xs" c="dimmed">
                  {Object.entries({ ...details, address, id: resourceId })
                    .filter(([, value]) => shown(value))
                    .map(([name, value]) => `${humanize(name)}: ${shown(value)}`)
                    .join(' · ')}
                </Text>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
