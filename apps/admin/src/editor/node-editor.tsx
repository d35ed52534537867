import { Alert, Anchor, Button, Group, Text } from '@mantine/core';
import { useHotkeys, useLocalStorage } from '@mantine/hooks';
import { Eye } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { NodeAnswer } from '#contracts';
import { request } from '../api/http.js';
import { queryClient, refresh } from '../api/queries.js';
import { type Scope, appliesAtOnce, linkTo, nodesPath } from '../api/trees.js';
import { AFTER_SAVE } from '../app/unsaved.js';
import { FormContext, type Values, objectIn } from '../forms/model.js';
import { allows, useUser } from '../session/rights.js';
import { LocaleSwitch } from '../tree/in-tree.js';
import { tell } from '../ui/actions.js';
import { Body, Page } from '../ui/page.js';
import { useUrlState } from '../ui/params.js';
import { Mark, StatusMark, say } from '../ui/text.js';
import { changesOf, valuesOf } from './changes.js';
import { MoreMenu } from './more-menu.js';
import { NodeNotices } from './notices.js';
import { Preview } from './preview.js';
import { type Editing, tabsOf } from './tabs.js';
import { useSaving } from './use-saving.js';
import { type Stored, useWorkingCopy } from './use-working-copy.js';

type Action = 'draft' | 'review' | 'publish';

const DONE = { draft: 'Saved.', review: 'Sent for review.', publish: 'Published.' };

const storedOf = (node: NodeAnswer): Stored => ({ hash: node._hash, values: valuesOf(node) });

interface EditorProps {
  scope: Scope;
  tab?: string;
  /** A stored node, or else the parent and first values of a new one. */
  node?: NodeAnswer;
  parent?: NodeAnswer;
  blank?: Values;
  goneBecause?: string;
}

export function NodeEditor({
  scope,
  node,
  parent,
  blank = {},
  tab = 'content',
  goneBecause,
}: EditorProps): ReactNode {
  const { tree, locale } = scope;
  const [, navigate] = useLocation();
  const [params] = useUrlState();
  const { username } = useUser();
  const [wantsPreview, setWantsPreview] = useLocalStorage({
    key: 'preview',
    defaultValue: false,
    getInitialValueInEffect: false,
  });
  const own = node ? `/nodes/${node.id}` : '/new';
  const path = nodesPath(scope, node ? `/${node.id}` : '');
  const isHere = (url: URL): boolean =>
    url.pathname.includes(scope.home + own) &&
    url.searchParams.get('locale') === locale &&
    url.searchParams.get('parent') === (params.parent ?? null);
  const copy = useWorkingCopy(
    `${path} ${parent?.id}`,
    node ? storedOf(node) : { hash: '', values: blank },
    isHere,
  );

  let created: string | undefined;
  const { save, busyWith, errors, notices } = useSaving<Action>(copy, {
    async put(changes, _hash, action) {
      const all = node ? changes : changesOf({}, copy.values);
      const body = {
        ...all,
        ...(all.title === null && { title: '' }),
        ...(all.tags === null && { tags: [] }),
      };
      const isActionAlone = node && !copy.isDirty && action !== 'draft';
      const saved = await (!node
        ? request<NodeAnswer>('POST', `${path}&action=${action}`, { ...body, parentId: parent?.id })
        : isActionAlone
          ? request<NodeAnswer>('POST', nodesPath(scope, `/${node.id}/${action}`), { _hash })
          : request<NodeAnswer>('PUT', `${path}&action=${action}`, { ...body, _hash }));
      // An answer that is on its way is older than this one.
      await queryClient.cancelQueries({ queryKey: [path] });
      queryClient.setQueryData([nodesPath(scope, `/${saved.id}`)], saved);
      created = node ? undefined : saved.id;
      return storedOf(saved);
    },
    async read() {
      const theirs = await request<NodeAnswer>('GET', path);
      return { ...storedOf(theirs), by: theirs.changedBy };
    },
    onSaved(action) {
      tell(DONE[action]);
      void refresh();
      if (created) navigate(linkTo(scope, `/nodes/${created}`), { ...AFTER_SAVE, replace: true });
    },
  });

  const rights = node ?? parent!;
  const status = node?.status ?? 'draft';
  const mayEdit = allows(rights, node ? 'edit' : 'add') && status !== 'archived';
  const hasDrafts = !appliesAtOnce(tree.key);
  const hasWork = copy.isDirty || !node;
  const exists = hasWork || node.status !== null;
  useHotkeys([['mod+s', () => mayEdit && hasWork && !busyWith && save('draft')]], [], true);

  const type = scope.types.find(({ key }) => key === copy.values.type);
  const editing: Editing = {
    scope,
    node,
    parent,
    type,
    values: copy.values,
    onChange: copy.setValues,
  };
  const tabs = tabsOf(editing);
  const fields = objectIn(copy.values.fields);
  const form = {
    ...{
      errors,
      locale,
      tree: tree.key,
      disabled: !mayEdit,
      isMultilingual: tree.locales.length > 1,
    },
    scope: {
      ...fields,
      title: copy.values.title,
      __id: node?.id,
      __locale: locale,
      __webspace: { key: tree.key },
      __user: { username },
    },
  };
  const hasPreview = tree.kind === 'site' && Boolean(node?.status);
  const button = (
    action: Action,
    label: string,
    isMain: boolean,
    isEnabled: boolean,
  ): ReactNode => (
    <Button
      variant={isMain ? 'filled' : 'default'}
      disabled={!isEnabled || (busyWith ?? action) !== action}
      loading={busyWith === action}
      onClick={() => save(action)}
    >
      {label}
    </Button>
  );
  const mayPublish = hasDrafts && allows(rights, 'live') && status !== 'archived';

  return (
    <Page
      isBare
      title={node?.label ?? `New ${say(type?.title, 'entry').toLowerCase()}`}
      above={
        <Group gap={8} wrap="nowrap">
          <Anchor
            component={Link}
            href={
              tree.key === 'media'
                ? linkTo({ ...scope, home: '/media' }, `/${rights.parentId ?? ''}`)
                : linkTo(scope)
            }
            size="xs"
            truncate
          >
            {tree.name}
          </Anchor>
          {parent?.parentId && (
            <Text size="xs" c="dimmed" truncate>
              below {parent.label}
            </Text>
          )}
          {node && hasDrafts && <StatusMark node={node} />}
          {copy.isDirty && <Mark tone="waiting">Unsaved</Mark>}
        </Group>
      }
      actions={
        <>
          <LocaleSwitch scope={scope} translated={node?.availableLocales} />
          {hasPreview && (
            <Button
              variant={wantsPreview ? 'light' : 'default'}
              aria-pressed={wantsPreview}
              leftSection={<Eye size={15} />}
              onClick={() => setWantsPreview(!wantsPreview)}
            >
              Preview
            </Button>
          )}
          {mayEdit && button('draft', 'Save', !hasDrafts, hasWork)}
          {mayEdit &&
            hasDrafts &&
            status !== 'pending' &&
            button(
              'review',
              'Send for review',
              !mayPublish,
              exists && (hasWork || status === 'draft'),
            )}
          {mayPublish &&
            button('publish', 'Publish', true, exists && (hasWork || status !== 'published'))}
          {node && <MoreMenu scope={scope} node={node} isDirty={copy.isDirty} />}
        </>
      }
    >
      <nav className="editor-tabs" aria-label="Parts of the entry">
        {tabs.map(({ key, title }) => (
          <Link
            key={key}
            replace
            href={linkTo(scope, `${own}/${key}`, { parent: params.parent, type: params.type })}
            aria-current={key === tab ? 'page' : undefined}
          >
            {title}
          </Link>
        ))}
      </nav>
      <div className="editor-body">
        <Body>
          {goneBecause && <Alert color="yellow">{goneBecause}</Alert>}
          {notices}
          {node && <NodeNotices scope={scope} node={node} isDirty={copy.isDirty} />}
          <FormContext value={form}>
            {(tabs.find(({ key }) => key === tab) ?? tabs[0])?.render()}
          </FormContext>
        </Body>
        {hasPreview && wantsPreview && node && (
          <Preview scope={scope} node={node} values={copy.values} />
        )}
      </div>
    </Page>
  );
}
