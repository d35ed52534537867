import { ActionIcon, Button, Code, CopyButton, Stack, Text, Tooltip } from '@mantine/core';
import { modals } from '@mantine/modals';
import { notifications } from '@mantine/notifications';
import type { LucideIcon } from 'lucide-react';
import { type ComponentProps, type ReactNode, useState } from 'react';
import { refresh } from '../api/queries.js';

export function tell(message: ReactNode): void {
  notifications.show({ message, role: 'status' });
}

export function tellFailure(error: unknown): void {
  notifications.show({ color: 'red', message: (error as Error).message, autoClose: 12_000 });
}

/** Does a piece of work, tells how it went, and loads the view again. False means that it failed or was called off. */
export async function act(work: () => Promise<unknown>, done?: string): Promise<boolean> {
  const isDone = (await work().catch((error: unknown) => (tellFailure(error), false))) !== false;
  if (isDone && done) tell(done);
  void refresh();
  return isDone;
}

export function confirm(title: string, text: string, label: string): Promise<boolean> {
  return new Promise((resolve) => {
    modals.openConfirmModal({
      title,
      children: <Text size="sm">{text}</Text>,
      labels: { confirm: label, cancel: 'Cancel' },
      confirmProps: { color: 'red' },
      onConfirm: () => resolve(true),
      onClose: () => setTimeout(() => resolve(false)),
    });
  });
}

export function showSecret(
  title: string,
  secret: string,
  note = 'Copy it now. It is not shown again.',
): void {
  modals.open({
    title,
    size: 'lg',
    closeOnClickOutside: false,
    children: (
      <Stack align="stretch">
        <Text size="sm">{note}</Text>
        <Code block className="difference">
          {secret}
        </Code>
        <CopyButton value={secret}>
          {({ copied, copy }) => <Button onClick={copy}>{copied ? 'Copied' : 'Copy'}</Button>}
        </CopyButton>
      </Stack>
    ),
  });
}

type ActProps = Omit<ComponentProps<typeof Button<'button'>>, 'onClick'> & {
  work: () => Promise<unknown>;
  done?: string;
};

export function ActButton({ work, done, ...props }: ActProps): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const run = (): void => {
    setBusy(true);
    void act(work, done).finally(() => setBusy(false));
  };
  return <Button variant="default" {...props} loading={isBusy} onClick={run} />;
}

interface IconProps {
  icon: LucideIcon;
  label: string;
  onClick: () => void;
  disabled?: boolean;
  isOn?: boolean;
}

export function IconButton({ icon: Icon, label, onClick, disabled, isOn }: IconProps): ReactNode {
  return (
    <Tooltip label={label}>
      <ActionIcon
        variant={isOn ? 'light' : 'subtle'}
        color={isOn ? undefined : 'dark'}
        aria-label={label}
        aria-pressed={isOn}
        disabled={disabled}
        bg={disabled ? 'none' : undefined}
        onClick={onClick}
      >
        <Icon size={16} />
      </ActionIcon>
    </Tooltip>
  );
}
