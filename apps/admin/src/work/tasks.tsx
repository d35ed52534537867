import { Button, Code } from '@mantine/core';
import type { ReactNode } from 'react';
import type { JobAnswer } from '#contracts';
import { request } from '../api/http.js';
import { useList } from '../api/queries.js';
import { ask } from '../forms/form.js';
import { field, objectIn } from '../forms/model.js';
import { useCan } from '../session/rights.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { ListTable } from '../ui/table.js';
import { Mark, humanize, timeOf } from '../ui/text.js';

interface Task {
  name: string;
  title: string;
}

const TONES = { running: 'waiting', completed: 'good', failed: 'bad' } as const;

/** A number, a list or the like, where the text is one. */
function argumentOf(text: unknown): unknown {
  try {
    return JSON.parse(text as string);
  } catch {
    return text;
  }
}

export function Tasks(): ReactNode {
  return (
    <Page title="Tasks">
      <Loaded query={useList<Task>('/tasks')}>
        {({ items }) =>
          items.length === 0 ? (
            <Card>
              <Empty>The project declares no tasks.</Empty>
            </Card>
          ) : (
            items.map((task) => <Runs key={task.name} {...task} />)
          )
        }
      </Loaded>
    </Page>
  );
}

function Runs({ name, title }: Task): ReactNode {
  const path = `/tasks/${name}/runs`;
  const runs = useList<JobAnswer>(`${path}?limit=5`, { everyMs: 2000 });
  const run = (): void =>
    ask(title, {
      fields: [field('args', 'pairs', { title: 'Arguments' })],
      label: 'Run',
      onSubmit: ({ args }) =>
        request('POST', path, {
          args: Object.fromEntries(
            Object.entries(objectIn(args)).map(([key, text]) => [key, argumentOf(text)]),
          ),
        }),
    });
  return (
    <Card
      title={title === name ? humanize(name) : title}
      actions={
        useCan()('tasks', 'add') && (
          <Button size="xs" variant="default" onClick={run}>
            Run…
          </Button>
        )
      }
    >
      <ListTable
        query={runs}
        empty="It has not been run."
        columns={[
          // An id begins with the time at which it was made.
          {
            title: 'Started',
            cell: ({ id }) =>
              timeOf(new Date(parseInt(id.replace('-', '').slice(0, 12), 16)).toISOString()),
          },
          {
            title: 'State',
            cell: ({ state }) => <Mark tone={TONES[state]}>{humanize(state)}</Mark>,
          },
          {
            title: 'Output',
            cell: ({ output, error }) =>
              (output.length > 0 || error) && (
                <Code block className="difference">
                  {[...output, error?.detail].join('\n').trim()}
                </Code>
              ),
          },
        ]}
      />
    </Card>
  );
}
