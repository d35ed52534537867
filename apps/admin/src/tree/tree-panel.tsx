import { ActionIcon, Group, Popover, Stack, Text, VisuallyHidden } from '@mantine/core';
import { Keyboard, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { useList } from '../api/queries.js';
import { type NodeRow, type Scope, linkTo, nodesPath } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { IconButton } from '../ui/actions.js';
import { SearchBox } from '../ui/params.js';
import { Empty, Loaded } from '../ui/states.js';
import { LocaleSwitch } from './in-tree.js';
import { SelectionBar } from './selection-bar.js';
import { NodeMarks } from './tree-row.js';
import { Tree } from './tree.js';

const KEYS =
  'Arrows move about, and Enter opens. Space, Shift or Ctrl select several. Alt and an arrow move the entry up, down, into the one above, or out. Delete moves it to the trash.';

export function TreePanel({
  scope,
  currentId,
  isEditing,
}: {
  scope: Scope;
  currentId?: string;
  isEditing: boolean;
}): ReactNode {
  const [, navigate] = useLocation();
  const [search, setSearch] = useState('');
  const [selected, setSelected] = useState<NodeRow[]>([]);
  const open = ({ id }: NodeRow): void => {
    setSelected([]);
    navigate(linkTo(scope, `/nodes/${id}`));
  };
  return (
    <aside className="tree-panel" aria-label="Tree" data-editing={isEditing || undefined}>
      <Group gap={6} p={12} wrap="nowrap">
        <SearchBox isWide label="Search titles" value={search} onChange={setSearch} />
        {allows(scope, 'add') && (
          <IconButton
            icon={Plus}
            label="Add below the open entry"
            onClick={() => navigate(linkTo(scope, '/new', { parent: currentId }))}
          />
        )}
      </Group>
      {search ? (
        <Found {...{ scope, search }} />
      ) : (
        <Tree {...{ scope, currentId, selected }} onSelect={setSelected} onOpen={open} />
      )}
      <Stack gap={8} p={8} style={{ borderTop: '1px solid var(--line)' }}>
        <SelectionBar scope={scope} nodes={selected} onClear={() => setSelected([])} />
        <Group justify="space-between">
          {isEditing ? <span /> : <LocaleSwitch scope={scope} />}
          <Popover width={260} withArrow>
            <Popover.Target>
              <ActionIcon variant="subtle" color="dark" aria-label="Keys of the tree">
                <Keyboard size={16} />
              </ActionIcon>
            </Popover.Target>
            <Popover.Dropdown fz="sm">{KEYS}</Popover.Dropdown>
          </Popover>
        </Group>
      </Stack>
      <VisuallyHidden id="tree-keys">{KEYS}</VisuallyHidden>
    </aside>
  );
}

function Found({ scope, search }: { scope: Scope; search: string }): ReactNode {
  const list = useList<NodeRow>(nodesPath(scope, '', { search, limit: 50, fields: 'id' }), {
    keep: true,
  });
  return (
    <div className="tree">
      <Loaded query={list}>
        {({ items, total }) => (
          <>
            {total === 0 && <Empty>No title matches.</Empty>}
            {items.map((node) => (
              <Link
                key={node.id}
                href={linkTo(scope, `/nodes/${node.id}`)}
                className="tree-row"
                title={node.url ?? undefined}
                style={{
                  position: 'static',
                  margin: '0 6px',
                  paddingLeft: 8,
                  color: 'inherit',
                  textDecoration: 'none',
                }}
              >
                <NodeMarks node={node} />
              </Link>
            ))}
            {total > items.length && (
              <Text size="xs" c="dimmed" p="sm">
                These are {items.length} of {total.toLocaleString()}. Type more to narrow them.
              </Text>
            )}
          </>
        )}
      </Loaded>
    </div>
  );
}
