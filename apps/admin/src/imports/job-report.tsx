import { Alert, Group, List, Progress, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { JobAnswer } from '#contracts';
import { Rows } from '../ui/table.js';
import { Mark, humanize } from '../ui/text.js';

const LISTED = 100;

export function JobReport({
  job: { state, progress, report, details, error },
}: {
  job: JobAnswer;
}): ReactNode {
  const { done, total } = progress;
  const { detected = [], changes = [], leftOut = [] } = details ?? {};
  if (error) {
    const problems = error.errors ?? [{ path: 'file', message: error.detail }];
    return (
      <Alert
        color="red"
        title={
          done > 0
            ? `It stopped after ${done.toLocaleString()} rows`
            : 'The file was refused, and nothing was changed'
        }
      >
        <List size="sm">
          {problems.slice(0, LISTED).map(({ path, message }, at) => (
            <List.Item key={at}>
              {path !== 'file' && <b>{humanize(path)}: </b>}
              {message}
            </List.Item>
          ))}
        </List>
      </Alert>
    );
  }
  return (
    <Stack gap="sm">
      {state === 'running' && (
        <div role="status">
          <Progress
            aria-label="Progress"
            value={total ? (100 * done) / total : 100}
            animated={!total}
            mb={4}
          />
          <Text size="sm" c="dimmed">
            {total
              ? `${done.toLocaleString()} of ${total.toLocaleString()} rows`
              : 'Checking the file…'}
          </Text>
        </div>
      )}
      <Text size="sm">{detected.join(' ')}</Text>
      <Group gap={6}>
        {Object.entries(report).map(
          ([outcome, n]) =>
            n > 0 && (
              <Mark
                key={outcome}
                tone={
                  outcome === 'skipped' ? 'waiting' : outcome === 'unchanged' ? undefined : 'good'
                }
              >
                {n.toLocaleString()} {outcome}
              </Mark>
            ),
        )}
      </Group>
      {leftOut.length > 0 && (
        <Alert color="yellow" title="Left out">
          <List size="sm">
            {leftOut.map(({ count, what, why }) => (
              <List.Item key={what + why}>
                {count} {what}: {why}
              </List.Item>
            ))}
          </List>
        </Alert>
      )}
      {changes.length > 0 && (
        <Rows
          rows={changes.slice(0, LISTED)}
          columns={[
            { title: 'Where', cell: ({ where }) => humanize(where) },
            { title: 'Title', cell: ({ title }) => title },
            { title: 'Would be', cell: ({ outcome }) => outcome },
          ]}
        />
      )}
      {changes.length > LISTED && (
        <Text size="sm" c="dimmed">
          These are the first {LISTED}.
        </Text>
      )}
    </Stack>
  );
}
