import { Alert, Button, Center, Loader, Stack, Text } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { Component, type ReactNode } from 'react';
import { isStatus } from '../api/http.js';

export function Loading(): ReactNode {
  return (
    <Center p="xl" flex={1}>
      <Loader size="sm" role="status" aria-label="Loading" aria-busy />
    </Center>
  );
}

export function Empty({
  children,
  action,
}: {
  children: ReactNode;
  action?: ReactNode;
}): ReactNode {
  return (
    <Stack align="center" py={40} gap="sm">
      <Text c="dimmed" size="sm" ta="center">
        {children}
      </Text>
      {action}
    </Stack>
  );
}

export function Failure({ error, onRetry }: { error: Error; onRetry?: () => void }): ReactNode {
  const isFinal = isStatus(error, 403) || isStatus(error, 404);
  const title = isStatus(error, 403)
    ? 'Not allowed'
    : isFinal
      ? 'Not found'
      : 'Something went wrong';
  return (
    <Alert color="red" title={title} m="md" flex={1} h="fit-content">
      {error.message}
      {onRetry && !isFinal && (
        <Button display="block" mt="sm" size="xs" variant="default" onClick={onRetry}>
          Try again
        </Button>
      )}
    </Alert>
  );
}

/** What is on show stays there if a later load fails, since it may hold unsaved work. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? (
    <Failure error={query.error} onRetry={() => void query.refetch()} />
  ) : (
    <Loading />
  );
}

/** Keeps a fault in one view or widget from taking the rest with it. */
export class Contained extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? (
      <Failure error={error} onRetry={() => this.setState({ error: undefined })} />
    ) : (
      this.props.children
    );
  }
}
