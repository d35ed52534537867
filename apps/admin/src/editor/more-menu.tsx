import { ActionIcon, Menu } from '@mantine/core';
import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { NodeAnswer, PreviewLinkAnswer, WorkflowAnswer } from '#contracts';
import { request, withQuery } from '../api/http.js';
import { type Scope, appliesAtOnce, linkTo, nodesPath } from '../api/trees.js';
import { ask } from '../forms/form.js';
import { field } from '../forms/model.js';
import { allows, useCan } from '../session/rights.js';
import { trashNodes, useRelocation } from '../tree/branch-actions.js';
import { languageOf } from '../tree/in-tree.js';
import { act, confirm, showSecret } from '../ui/actions.js';
import { copyLocale } from './notices.js';

type Item = [label: string, isOffered: unknown, run: () => unknown];

export function sharePreview(
  { tree, locale }: Scope,
  { id: nodeId }: NodeAnswer,
): Promise<boolean> {
  return act(async () => {
    const { url = '' } = await request<PreviewLinkAnswer>('POST', '/preview-links', {
      tree: tree.key,
      nodeId,
      locale,
    });
    showSecret(
      'Preview link',
      new URL(url, location.href).href,
      'Whoever has this link sees the saved draft of this page for a week. It is not shown again.',
    );
  });
}

/** The actions that a node's state and the user's rights allow, beside saving. */
export function MoreMenu({
  scope,
  node,
  isDirty,
}: {
  scope: Scope;
  node: NodeAnswer;
  isDirty: boolean;
}): ReactNode {
  const [, navigate] = useLocation();
  const can = useCan();
  const { start, dialog } = useRelocation(scope);
  const { id, status, hasLiveVersion, _hash, publishAt, unpublishAt, url } = node;
  const { key, kind } = scope.tree;
  const [hasDrafts, isRoot] = [!appliesAtOnce(key), node.parentId === null];

  const take = (action: string, done: string, warning?: string) => (): Promise<boolean> =>
    act(async () => {
      if (warning && !(await confirm('Are you sure?', warning, 'Go on'))) return false;
      const { suggestedRedirect: rule } = await request<WorkflowAnswer>(
        'POST',
        nodesPath(scope, `/${id}/${action}`),
        { _hash },
      );
      if (!rule || !can('tree:redirects', 'add')) return;
      const fields = [field('source', 'text_line', { title: 'From' })];
      ask(
        'Redirect its visitors?',
        {
          fields,
          initial: rule,
          label: 'Add the redirect',
          onSubmit: (values) => request('POST', '/redirects', values),
        },
        'They would be sent to the page above.',
      );
    }, done);
  const schedule = (): void =>
    ask(
      'Schedule',
      {
        fields: [
          field('publishAt', 'instant', { title: 'Publish on', colspan: 6 }),
          field('unpublishAt', 'instant', { title: 'Take offline on', colspan: 6 }),
        ],
        initial: { publishAt, unpublishAt },
        onSubmit: (values) =>
          request('PUT', nodesPath(scope, `/${id}/schedule`), {
            publishAt: null,
            unpublishAt: null,
            ...values,
          }),
      },
      'What is saved by then is published. Times are those of this computer.',
    );
  const translateFrom = (from: string) => (): Promise<boolean> =>
    act(
      async () =>
        (await confirm(
          'Replace this text?',
          'What is saved now stays among the versions.',
          'Replace',
        )) && copyLocale(scope, node, from),
    );

  const groups: Item[][] = [
    [
      [
        'Open on the site',
        url && hasLiveVersion,
        () => window.open(withQuery(url!, { site: key })),
      ],
      [
        'Share a preview link',
        kind === 'site' && node.reachable && status && allows(node, 'edit'),
        () => sharePreview(scope, node),
      ],
      [
        'Add below',
        key !== 'media' && allows(node, 'add'),
        () => navigate(linkTo(scope, '/new', { parent: id })),
      ],
    ],
    hasDrafts
      ? [
          ['Reject', status === 'pending' && allows(node, 'live'), take('reject', 'Rejected.')],
          ['Schedule…', status && status !== 'archived' && allows(node, 'live'), schedule],
          [
            'Discard the draft',
            hasLiveVersion && status !== 'published' && !isDirty && allows(node, 'edit'),
            take('discard', 'The draft is discarded.'),
          ],
          [
            'Unpublish',
            hasLiveVersion && allows(node, 'live'),
            take(
              'unpublish',
              'Unpublished.',
              node.childrenCount > 0 ? 'All that is below it goes offline too.' : undefined,
            ),
          ],
          [
            'Archive',
            hasLiveVersion && allows(node, 'archive'),
            take('archive', 'Archived.', 'It goes offline with all that is below it.'),
          ],
          [
            'Take out of the archive',
            status === 'archived' && allows(node, 'archive'),
            take('unarchive', 'It is a draft again.'),
          ],
        ]
      : [],
    node.availableLocales.map((from): Item => [
      `Copy from ${languageOf(from)}`,
      status && from !== scope.locale && !isDirty && allows(node, 'edit'),
      translateFrom(from),
    ]),
    [
      ['Move…', !isRoot && allows(node, 'edit'), () => start('Move', [node])],
      ['Copy…', !isRoot && allows(scope, 'add'), () => start('Copy', [node])],
      [
        'Move to trash',
        !isRoot && allows(node, 'delete'),
        () => trashNodes(scope, [node]).then((isGone) => isGone && navigate(linkTo(scope))),
      ],
    ],
  ];
  const offered = groups
    .map((items) => items.filter(([, isOffered]) => isOffered))
    .filter((items) => items.length > 0);
  return (
    offered.length > 0 && (
      <>
        <Menu position="bottom-end" withInitialFocusPlaceholder={false}>
          <Menu.Target>
            <ActionIcon variant="default" size={36} aria-label="More actions">
              <Ellipsis size={17} />
            </ActionIcon>
          </Menu.Target>
          <Menu.Dropdown>
            {offered.flatMap((items, at) => [
              at > 0 && <Menu.Divider key={at} />,
              ...items.map(([label, , run]) => (
                <Menu.Item key={label} onClick={() => void run()}>
                  {label}
                </Menu.Item>
              )),
            ])}
          </Menu.Dropdown>
        </Menu>
        {dialog}
      </>
    )
  );
}
