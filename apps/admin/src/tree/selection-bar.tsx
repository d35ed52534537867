import { Button, CloseButton, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Permission } from '#contracts';
import { type NodeRow, type Scope, appliesAtOnce } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { ActButton } from '../ui/actions.js';
import { bulk, trashNodes, useRelocation } from './branch-actions.js';

/** What can be done with all the selected nodes at once. */
export function SelectionBar({
  scope,
  nodes,
  onClear,
}: {
  scope: Scope;
  nodes: NodeRow[];
  onClear: () => void;
}): ReactNode {
  const { start, dialog } = useRelocation(scope, onClear);
  if (nodes.length === 0) return null;
  const may = (permission: Permission): boolean => nodes.every((node) => allows(node, permission));
  const hasRoot = nodes.some(({ parentId }) => parentId === null);
  const publishes = may('live') && !appliesAtOnce(scope.tree.key);
  const live = nodes.filter(({ hasLiveVersion }) => hasLiveVersion);
  const small = { size: 'compact-sm', variant: 'default' } as const;
  return (
    <Group
      role="toolbar"
      aria-label="Selection"
      gap={6}
      p={8}
      bg="var(--tint)"
      style={{ borderRadius: 8 }}
    >
      <CloseButton size="sm" aria-label="Clear the selection" onClick={onClear} />
      <Text size="sm" fw={600} mr={4}>
        {nodes.length} selected
      </Text>
      {publishes && (
        <ActButton
          {...small}
          work={() => bulk(scope, 'publish', nodes).then(onClear)}
          done="Published."
        >
          Publish
        </ActButton>
      )}
      {publishes && live.length > 0 && (
        <ActButton
          {...small}
          work={() => bulk(scope, 'unpublish', live).then(onClear)}
          done="Unpublished."
        >
          Unpublish
        </ActButton>
      )}
      {!hasRoot && may('edit') && (
        <Button {...small} onClick={() => start('Move', nodes)}>
          Move
        </Button>
      )}
      {!hasRoot && allows(scope, 'add') && (
        <Button {...small} onClick={() => start('Copy', nodes)}>
          Copy
        </Button>
      )}
      {!hasRoot && may('delete') && (
        <Button {...small} onClick={() => void trashNodes(scope, nodes).then(onClear)}>
          Move to trash
        </Button>
      )}
      {dialog}
    </Group>
  );
}
