import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { linkTo } from '../api/trees.js';
import { NewNode, StoredNode } from '../editor/node-views.js';
import { RecentChanges } from '../work/recent-changes.js';
import { allows } from '../session/rights.js';
import { Card, Page } from '../ui/page.js';
import { Contained } from '../ui/states.js';
import { InTree } from './in-tree.js';
import { TreePanel } from './tree-panel.js';

export interface NodeRoute {
  tree: string;
  /** `new`, or `nodes` before an id. */
  part?: string;
  id?: string;
  tab?: string;
}

export function TreeView({ tree, part, id, tab }: NodeRoute): ReactNode {
  const currentId = part === 'nodes' ? id : undefined;
  return (
    <InTree key={tree} tree={tree} home={`/trees/${tree}`}>
      {(scope) => (
        <>
          <TreePanel scope={scope} currentId={currentId} isEditing={part !== undefined} />
          <Contained key={`${part} ${currentId}`}>
            {currentId ? (
              <StoredNode {...{ scope, tab }} id={currentId} />
            ) : part === 'new' ? (
              <NewNode scope={scope} tab={id} />
            ) : (
              <Page
                title={scope.tree.name}
                actions={
                  allows(scope, 'add') && (
                    <Button component={Link} href={linkTo(scope, '/new')}>
                      {scope.tree.kind === 'site' ? 'New page' : 'New entry'}
                    </Button>
                  )
                }
              >
                <Card title="Changed lately">
                  <RecentChanges scope={scope} />
                </Card>
              </Page>
            )}
          </Contained>
        </>
      )}
    </InTree>
  );
}
