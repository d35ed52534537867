import { Anchor, Button, Menu, Stack, Text } from '@mantine/core';
import { ArrowDown, ArrowUp, Copy, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { NodeAnswer } from '#contracts';
import { request } from '../api/http.js';
import { useList } from '../api/queries.js';
import { type NodeRow, type Scope, linkTo, nodesPath } from '../api/trees.js';
import { allows } from '../session/rights.js';
import { moveNodes, trashNodes } from '../tree/branch-actions.js';
import { IconButton, act } from '../ui/actions.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { StatusMark, say } from '../ui/text.js';
import { typesBelow } from './types-below.js';

interface Props {
  scope: Scope;
  parent: Omit<NodeAnswer, 'fields'>;
}

/** The nodes that build up a page, each with a workflow of its own. */
export function BlockNodes({ scope, parent }: Props): ReactNode {
  const adder = allows(parent, 'add') && (
    <Menu position="bottom-end" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <Button size="xs" leftSection={<Plus size={14} />}>
          Add block
        </Button>
      </Menu.Target>
      <Menu.Dropdown mah={400} style={{ overflowY: 'auto' }}>
        {typesBelow(scope, parent)
          .filter(({ reachable }) => !reachable)
          .map(({ key, title }) => (
            <Menu.Item
              key={key}
              component={Link}
              href={linkTo(scope, '/new', { parent: parent.id, type: key })}
            >
              {say(title, key)}
            </Menu.Item>
          ))}
      </Menu.Dropdown>
    </Menu>
  );
  return (
    <Card title="Blocks below it" actions={adder}>
      <Level scope={scope} parent={parent} />
    </Card>
  );
}

function Level({ scope, parent }: Props): ReactNode {
  const types = scope.types.filter(({ reachable }) => !reachable);
  const list = useList<NodeRow>(
    nodesPath(scope, '', {
      parentId: parent.id,
      limit: 200,
      'filter[type]': types.map(({ key }) => key).join(),
    }),
  );
  return (
    <Loaded query={list}>
      {({ items }) => (
        <Stack gap={6}>
          {items.length === 0 && <Empty>There are no blocks yet.</Empty>}
          {items.map((node, at) => (
            <Stack key={node.id} gap={6}>
              <div className="picked">
                <Anchor
                  component={Link}
                  href={linkTo(scope, `/nodes/${node.id}`)}
                  size="sm"
                  truncate
                >
                  {node.label}
                </Anchor>
                <Text size="xs" c="dimmed" flex={1} truncate>
                  {say(types.find(({ key }) => key === node.type)?.title)}
                </Text>
                <StatusMark node={node} />
                {allows(node, 'edit') && (
                  <IconButton
                    icon={ArrowUp}
                    label="Move up"
                    disabled={at === 0}
                    onClick={() => void moveNodes(scope, [node], { before: items[at - 1]?.id })}
                  />
                )}
                {allows(node, 'edit') && (
                  <IconButton
                    icon={ArrowDown}
                    label="Move down"
                    disabled={at === items.length - 1}
                    onClick={() => void moveNodes(scope, [node], { after: items[at + 1]?.id })}
                  />
                )}
                {allows(parent, 'add') && (
                  <IconButton
                    icon={Copy}
                    label="Duplicate"
                    onClick={() =>
                      void act(() => request('POST', nodesPath(scope, `/${node.id}/copy`)))
                    }
                  />
                )}
                {allows(node, 'delete') && (
                  <IconButton
                    icon={Trash2}
                    label="Move to trash"
                    onClick={() => void trashNodes(scope, [node])}
                  />
                )}
              </div>
              {node.childrenCount > 0 && (
                <div style={{ marginLeft: 22 }}>
                  <Level scope={scope} parent={node} />
                </div>
              )}
            </Stack>
          ))}
        </Stack>
      )}
    </Loaded>
  );
}
