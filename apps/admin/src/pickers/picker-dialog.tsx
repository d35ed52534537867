import {
  Anchor,
  Breadcrumbs,
  Button,
  Group,
  Modal,
  Stack,
  Text,
  UnstyledButton,
} from '@mantine/core';
import { Check, ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { TreeAnswer } from '#contracts';
import { withQuery } from '../api/http.js';
import { useList } from '../api/queries.js';
import { type NodeRow, useTrees } from '../api/trees.js';
import { Thumbnail } from '../media/thumbnail.js';
import { UploadButton } from '../media/upload.js';
import { IconButton } from '../ui/actions.js';
import { Choice, SearchBox } from '../ui/params.js';
import { Empty, Loaded } from '../ui/states.js';
import { Pager } from '../ui/table.js';
import { StatusMark } from '../ui/text.js';

export type Choosable = Pick<NodeRow, 'id' | 'label'>;

interface PickerProps {
  title: string;
  /** Null for the pages of any site. */
  collection: string | null;
  tree?: string;
  locale?: string;
  types?: string[];
  /** Given if several can be picked. */
  picked?: string[];
  onPick: (node: Choosable) => void;
  onClose: () => void;
}

export function PickerDialog(props: PickerProps): ReactNode {
  const { title, collection, onClose } = props;
  const trees = useTrees().filter(({ key, kind }) =>
    collection === null ? kind === 'site' : key === collection,
  );
  const [key, setKey] = useState(props.tree);
  const tree = trees.find((each) => each.key === key) ?? trees[0];
  const sites = trees.length > 1 && (
    <Choice
      label="Site"
      value={tree?.key}
      options={trees.map((each) => [each.key, each.name])}
      onChange={setKey}
    />
  );
  return (
    <Modal opened onClose={onClose} title={title} size="lg" zIndex={300}>
      {tree ? (
        <Browser key={tree.key} {...props} of={tree} sites={sites} />
      ) : (
        <Empty>There is nothing here that you may view.</Empty>
      )}
    </Modal>
  );
}

function Browser({
  of: tree,
  sites,
  locale: wanted,
  picked,
  onPick,
  onClose,
  ...props
}: PickerProps & { of: TreeAnswer; sites: ReactNode }): ReactNode {
  const isMedia = tree.key === 'media';
  const { types = isMedia ? ['file'] : undefined } = props;
  const [path, setPath] = useState<Choosable[]>([{ id: tree.rootId, label: tree.name }]);
  const [{ search, page }, setAsked] = useState({ search: '', page: 1 });
  const here = path.at(-1)!;
  const locale = tree.locales.find((each) => each === wanted);
  const query = {
    locale,
    search,
    page,
    limit: 10,
    fields: 'file',
    parentId: search ? null : here.id,
  };
  const list = useList<NodeRow>(withQuery(`/trees/${tree.key}/nodes`, query), { keep: true });

  const pick = (node: Choosable): void => {
    onPick(node);
    if (!picked) onClose();
  };
  const go = (next: Choosable[]): void => {
    setPath(next);
    setAsked({ search: '', page: 1 });
  };
  const takesRoot =
    path.length === 1 &&
    (props.tree === tree.key || tree.kind === 'site' || types?.includes('folder'));
  return (
    <Stack gap="sm">
      <Group gap="xs">
        {sites}
        <SearchBox
          key={here.id}
          isWide
          value={search}
          onChange={(text) => setAsked({ search: text, page: 1 })}
        />
        {isMedia && types?.includes('file') && (
          <UploadButton folderId={here.id} locale={locale} onUploaded={pick} />
        )}
      </Group>
      <Group justify="space-between" mih={26}>
        <Breadcrumbs separatorMargin={6}>
          {path.map(({ id, label }, at) => (
            <Anchor
              key={id}
              component="button"
              type="button"
              size="sm"
              onClick={() => go(path.slice(0, at + 1))}
            >
              {label}
            </Anchor>
          ))}
        </Breadcrumbs>
        {takesRoot && (
          <Button variant="light" size="compact-sm" onClick={() => pick(here)}>
            Choose the top level
          </Button>
        )}
      </Group>
      <Loaded query={list}>
        {(found) => (
          <Stack gap={4}>
            {found.items.length === 0 && (
              <Empty>{search ? 'Nothing matches.' : 'There is nothing here yet.'}</Empty>
            )}
            {found.items.map((node) => {
              const isChoosable = types
                ? types.includes(node.type)
                : node.reachable || props.collection !== null;
              return (
                <div key={node.id} className="picked">
                  {isMedia && <Thumbnail node={node} />}
                  <UnstyledButton
                    flex={1}
                    miw={0}
                    py={4}
                    aria-pressed={picked?.includes(node.id)}
                    onClick={() => (isChoosable ? pick(node) : go([...path, node]))}
                  >
                    <Text size="sm" truncate c={isChoosable || isMedia ? undefined : 'dimmed'}>
                      {node.label}
                    </Text>
                  </UnstyledButton>
                  {picked?.includes(node.id) && <Check size={16} />}
                  {!isMedia && node.status !== 'published' && <StatusMark node={node} />}
                  {node.childrenCount > 0 && (
                    <IconButton
                      icon={ChevronRight}
                      label={`Open ${node.label}`}
                      onClick={() => go([...path, node])}
                    />
                  )}
                </div>
              );
            })}
            <Pager list={found} onPage={(next) => setAsked({ search, page: next })} />
          </Stack>
        )}
      </Loaded>
      {picked && (
        <Button ml="auto" onClick={onClose}>
          Done
        </Button>
      )}
    </Stack>
  );
}
