import { Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { VisitsRow } from '#contracts';
import { withQuery } from '../api/http.js';
import { useList } from '../api/queries.js';
import { useSites } from '../api/trees.js';
import { Card, Page } from '../ui/page.js';
import { Choice, useUrlState } from '../ui/params.js';
import { Empty, Loaded } from '../ui/states.js';
import { ListTable } from '../ui/table.js';
import { count } from '../ui/text.js';

const DAY_MS = 86_400_000;
const TOPS = [
  ['page', 'Pages', 'A deleted page'],
  ['referrer', 'Referrers', 'None'],
  ['variant', 'Variants of tests', ''],
] as const;

const dayOf = (day = ''): string =>
  new Date(day).toLocaleDateString(undefined, { dateStyle: 'medium', timeZone: 'UTC' });

export function Visits(): ReactNode {
  const sites = useSites();
  const [{ tree = sites[0]?.key, days = '30' }, set] = useUrlState();
  const [now] = useState(Date.now);
  const length = Math.min(366, Number(days) || 30);
  const span = Array.from({ length }, (_, at) =>
    new Date(now - (length - 1 - at) * DAY_MS).toISOString().slice(0, 10),
  );
  const path = tree && withQuery(`/trees/${tree}/visits`, { from: span[0] });
  return (
    <Page
      title="Visits"
      actions={
        <>
          <Choice
            label="Site"
            value={tree}
            options={sites.map(({ key, name }) => [key, name])}
            onChange={(next) => set({ tree: next })}
          />
          <Choice
            label="Period"
            value={days}
            options={['7', '30', '90'].map((each) => [each, `Last ${each} days`])}
            onChange={(next) => set({ days: next })}
          />
        </>
      }
    >
      {path ? (
        <>
          <ByDay path={path} span={span} />
          <div
            className="tiles"
            style={{ gridTemplateColumns: 'repeat(auto-fit, minmax(280px, 1fr))' }}
          >
            {TOPS.map(([by, title, unnamed]) => (
              <Top key={by} path={`${path}&by=${by}`} {...{ title, unnamed }} />
            ))}
          </div>
        </>
      ) : (
        <Empty>There is no site yet.</Empty>
      )}
    </Page>
  );
}

function ByDay({ path, span }: { path: string; span: string[] }): ReactNode {
  return (
    <Card title="By day">
      <Loaded query={useList<VisitsRow>(`${path}&by=day&limit=400`)}>
        {({ items }) => {
          if (items.length === 0) return <Empty>No visit was counted in this period.</Empty>;
          const counts = span.map((day) => items.find(({ value }) => value === day)?.count ?? 0);
          const most = Math.max(1, ...counts);
          const summary = `${count(
            counts.reduce((sum, n) => sum + n),
            'visit',
          )}, at most ${most.toLocaleString()} in a day`;
          return (
            <>
              <Text size="sm" c="dimmed" mb="xs">
                {summary}
              </Text>
              <div className="chart" role="img" aria-label={summary}>
                {counts.map((n, at) => (
                  <div
                    key={span[at]}
                    title={`${dayOf(span[at])}: ${n}`}
                    style={{ height: `${(100 * n) / most}%` }}
                  />
                ))}
              </div>
              <Group justify="space-between" fz="xs" c="dimmed" mt={4}>
                <span>{dayOf(span[0])}</span>
                <span>{dayOf(span.at(-1))}</span>
              </Group>
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

function Top({
  path,
  title,
  unnamed,
}: {
  path: string;
  title: string;
  unnamed: string;
}): ReactNode {
  const isOfPages = path.endsWith('page');
  return (
    <Card title={title}>
      <ListTable
        query={useList<VisitsRow>(path)}
        empty="None."
        columns={[
          { title: 'Name', cell: (row) => (isOfPages ? row.title : row.value) || unnamed },
          { title: 'Visits', cell: (row) => row.count.toLocaleString() },
        ]}
      />
    </Card>
  );
}
