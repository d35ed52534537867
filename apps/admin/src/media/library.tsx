import { Anchor, Breadcrumbs, Button, Checkbox, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { NodeAnswer, StoredFile } from '#contracts';
import { request } from '../api/http.js';
import { useApi, useList } from '../api/queries.js';
import { type NodeRow, type Scope, linkTo, nodesPath } from '../api/trees.js';
import { ask } from '../forms/form.js';
import { field } from '../forms/model.js';
import { useNodes } from '../pickers/use-nodes.js';
import { allows } from '../session/rights.js';
import { InTree, LocaleSwitch } from '../tree/in-tree.js';
import { SelectionBar } from '../tree/selection-bar.js';
import { Page } from '../ui/page.js';
import { SearchBox, useUrlState } from '../ui/params.js';
import { Empty, Loaded } from '../ui/states.js';
import { Pager } from '../ui/table.js';
import { count } from '../ui/text.js';
import { sizeOf } from './stored-file.js';
import { Thumbnail } from './thumbnail.js';
import { DropZone, UploadButton, uploadAll } from './upload.js';

export function Library({ id }: { id?: string }): ReactNode {
  return (
    <InTree tree="media" home="/media">
      {(scope) => (
        <InFolder key={id} scope={scope} id={id ?? scope.tops[0]?.id ?? scope.tree.rootId} />
      )}
    </InTree>
  );
}

function InFolder({ scope, id }: { scope: Scope; id: string }): ReactNode {
  const [{ search, page }, set] = useUrlState();
  const folder = useApi<NodeAnswer>(nodesPath(scope, `/${id}`)).data;
  const list = useList<NodeRow>(
    nodesPath(scope, '', { parentId: search ? null : id, search, page, limit: 48, fields: 'file' }),
    { keep: true },
  );
  const { nodes: above } = useNodes('media', folder?.ancestorIds ?? [], undefined, scope.locale);
  const [ids, setIds] = useState<string[]>([]);
  const mayAdd = folder && allows(folder, 'add');
  const destination = { folderId: id, locale: scope.locale };
  const editorOf = (node: string): string =>
    linkTo({ ...scope, home: '/collections/media' }, `/nodes/${node}`);
  const addFolder = (): void =>
    ask('New folder', {
      fields: [field('title', 'text_line', { title: 'Name' })],
      label: 'Create',
      onSubmit: (values) =>
        request('POST', nodesPath(scope), { ...values, type: 'folder', parentId: id }),
    });

  return (
    <Page
      title={folder?.parentId ? folder.label : 'Media'}
      above={
        <Breadcrumbs separatorMargin={4} fz="xs">
          {folder?.ancestorIds.map((each) => (
            <Anchor key={each} component={Link} size="xs" href={linkTo(scope, `/${each}`)}>
              {above.get(each)?.label ?? '…'}
            </Anchor>
          ))}
        </Breadcrumbs>
      }
      actions={
        <>
          <SearchBox value={search} onChange={(next) => set({ search: next })} />
          <LocaleSwitch scope={scope} />
          {folder?.parentId && (
            <Button variant="default" component={Link} href={editorOf(id)}>
              Edit folder
            </Button>
          )}
          {mayAdd && (
            <Button variant="default" onClick={addFolder}>
              New folder
            </Button>
          )}
          {mayAdd && <UploadButton {...destination} />}
        </>
      }
    >
      <SelectionBar
        scope={scope}
        nodes={list.data?.items.filter((node) => ids.includes(node.id)) ?? []}
        onClear={() => setIds([])}
      />
      <DropZone onDrop={mayAdd ? (files) => void uploadAll(files, destination) : undefined}>
        <Loaded query={list}>
          {(found) => (
            <>
              {found.total === 0 && (
                <Empty>
                  {search
                    ? 'Nothing matches.'
                    : mayAdd
                      ? 'Drop files here to upload them.'
                      : 'This folder is empty.'}
                </Empty>
              )}
              <ul className="tiles">
                {found.items.map((node) => (
                  <li key={node.id} style={{ position: 'relative' }}>
                    <Link
                      className="tile"
                      href={node.type === 'file' ? editorOf(node.id) : linkTo(scope, `/${node.id}`)}
                    >
                      <Thumbnail node={node} />
                      <Stack gap={0} p={8}>
                        <Text size="sm" fw={500} truncate>
                          {node.label}
                        </Text>
                        <Text size="xs" c="dimmed" truncate>
                          {node.file
                            ? sizeOf(node.file as StoredFile)
                            : count(node.childrenCount, 'item')}
                        </Text>
                      </Stack>
                    </Link>
                    <Checkbox
                      pos="absolute"
                      top={8}
                      left={8}
                      aria-label={`Select ${node.label}`}
                      checked={ids.includes(node.id)}
                      onChange={({ target }) =>
                        setIds(
                          target.checked
                            ? [...ids, node.id]
                            : ids.filter((each) => each !== node.id),
                        )
                      }
                    />
                  </li>
                ))}
              </ul>
              <Pager list={found} onPage={(next) => set({ page: next })} />
            </>
          )}
        </Loaded>
      </DropZone>
    </Page>
  );
}
