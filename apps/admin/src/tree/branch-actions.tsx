import { Button, Group } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { type ReactNode, useState } from 'react';
import type { BulkAnswer, BulkInput, JobAnswer, NodeAnswer } from '#contracts';
import { request, withQuery } from '../api/http.js';
import { type Scope, appliesAtOnce, nodesPath } from '../api/trees.js';
import { PickerDialog } from '../pickers/picker-dialog.js';
import { allows } from '../session/rights.js';
import { act, confirm, tell } from '../ui/actions.js';
import { count } from '../ui/text.js';

type Node = Omit<NodeAnswer, 'fields'>;

export interface Place {
  parentId?: string;
  before?: string;
  after?: string;
}

const MAX_UNDONE = 50;

const named = (nodes: Node[]): string =>
  nodes.length === 1 ? `“${nodes[0]!.label}”` : count(nodes.length, 'entry', 'entries');

/** Those below another go along with that. */
const topsOf = (nodes: Node[]): Node[] =>
  nodes.filter(({ ancestorIds }) => !nodes.some(({ id }) => ancestorIds.includes(id)));

export function bulk(
  { tree, locale }: Scope,
  action: BulkInput['action'],
  nodes: Node[],
  parentId?: string,
): Promise<BulkAnswer> {
  return request('POST', withQuery(`/trees/${tree.key}/bulk`, { locale }), {
    action,
    ids: nodes.map(({ id }) => id),
    parentId,
  });
}

export function moveNodes(scope: Scope, nodes: Node[], place: Place): Promise<boolean> {
  return act(
    async () => {
      if (place.parentId) return bulk(scope, 'move', nodes, place.parentId);
      for (const { id } of place.after ? topsOf(nodes).reverse() : topsOf(nodes))
        await request('POST', nodesPath(scope, `/${id}/move`), place);
    },
    `Moved ${named(nodes)}.`,
  );
}

function copyNodes(scope: Scope, nodes: Node[], parentId: string): Promise<boolean> {
  return act(
    async () => {
      for (const id of (await bulk(scope, 'copy', nodes, parentId)).jobs) {
        for (let state = 'running'; state === 'running';) {
          await new Promise((resolve) => setTimeout(resolve, 250));
          const job = await request<JobAnswer>('GET', `/jobs/${id}`);
          if (job.error) throw new Error(job.error.detail);
          state = job.state;
        }
      }
    },
    `Copied ${named(nodes)}.`,
  );
}

/** A restore leaves a draft, so undoing also publishes what was published. */
export function trashNodes(scope: Scope, all: Node[]): Promise<boolean> {
  const nodes = topsOf(all);
  const pathOf = ({ id }: Node, locale: string, action = ''): string =>
    nodesPath({ ...scope, locale }, `/${id}${action}`);
  return act(async () => {
    if (nodes.length > MAX_UNDONE)
      return (
        (await confirm(
          'Move to the trash?',
          `${named(nodes)} can then be restored one by one.`,
          'Move to trash',
        )) && bulk(scope, 'delete', nodes)
      );
    const reading = nodes.flatMap((node) =>
      node.availableLocales.map((locale) =>
        request<Node>('GET', pathOf(node, locale)).catch(() => null),
      ),
    );
    const live = (await Promise.all(reading)).filter(
      (node) => node?.hasLiveVersion && !appliesAtOnce(scope.tree.key),
    ) as Node[];
    await bulk(scope, 'delete', nodes);

    const undo = async (): Promise<void> => {
      notifications.hide(id);
      for (const node of nodes) await request('POST', pathOf(node, scope.locale, '/undelete'));
      const again = live.filter((node) => node.status === 'published' && allows(node, 'live'));
      for (const node of again) await request('POST', pathOf(node, node.locale, '/publish'));
      tell(
        again.length < live.length
          ? 'Restored as a draft. It is offline until it is published.'
          : `Restored ${named(nodes)}.`,
      );
    };
    const id = notifications.show({
      autoClose: 15_000,
      role: 'status',
      message: (
        <Group justify="space-between" wrap="nowrap">
          Moved {named(nodes)} to the trash.
          <Button size="compact-sm" variant="light" flex="none" onClick={() => void act(undo)}>
            Undo
          </Button>
        </Group>
      ),
    });
  });
}

/** Asks where nodes are to be moved or copied. Render `dialog`. */
export function useRelocation(
  scope: Scope,
  onDone?: () => void,
): { start: (verb: 'Move' | 'Copy', nodes: Node[]) => void; dialog: ReactNode } {
  const [asked, setAsked] = useState<{ verb: 'Move' | 'Copy'; nodes: Node[] }>();
  const { tree, locale } = scope;
  const pick = ({ id: parentId }: { id: string }): void => {
    const { verb, nodes } = asked!;
    void (
      verb === 'Move' ? moveNodes(scope, nodes, { parentId }) : copyNodes(scope, nodes, parentId)
    ).then(onDone);
  };
  return {
    start: (verb, nodes) => setAsked({ verb, nodes }),
    dialog: asked && (
      <PickerDialog
        title={`${asked.verb} ${named(asked.nodes)} below…`}
        collection={tree.key}
        tree={tree.key}
        locale={locale}
        types={tree.key === 'media' ? ['folder'] : undefined}
        onPick={pick}
        onClose={() => setAsked(undefined)}
      />
    ),
  };
}
