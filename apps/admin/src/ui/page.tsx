import { Group, Stack } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';

interface PageProps {
  title: string;
  above?: ReactNode;
  actions?: ReactNode;
  /** For a view that lays out its own body. */
  isBare?: boolean;
  children: ReactNode;
}

export function Page({ title, above, actions, isBare, children }: PageProps): ReactNode {
  useDocumentTitle(`${title} – Coppice`);
  return (
    <div className="page">
      <header>
        <div className="heading">
          {above}
          <h1>{title}</h1>
        </div>
        <Group gap="xs">{actions}</Group>
      </header>
      {isBare ? children : <Body>{children}</Body>}
    </div>
  );
}

/** It takes the focus, so that it can be scrolled by keyboard. */
export function Body({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="page-body" tabIndex={0}>
      <Stack mih="100%">{children}</Stack>
    </div>
  );
}

export function Card({
  title,
  actions,
  children,
}: {
  title?: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card">
      {title && (
        <Group justify="space-between" mb="sm">
          <h2>{title}</h2>
          <Group gap="xs">{actions}</Group>
        </Group>
      )}
      {children}
    </section>
  );
}
