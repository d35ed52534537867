import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { linkTo } from '../api/trees.js';
import { NewNode, StoredNode } from '../editor/node-views.js';
import { InTree } from '../tree/in-tree.js';
import type { NodeRoute } from '../tree/tree-view.js';
import { CollectionList } from './collection-list.js';

export function CollectionView({ tree, part, id, tab }: NodeRoute): ReactNode {
  return (
    <InTree key={tree} tree={tree} home={`/collections/${tree}`}>
      {(scope) => {
        if (part === 'nodes' && id) return <StoredNode {...{ scope, id, tab }} />;
        if (part === 'new') return <NewNode scope={scope} tab={id} />;
        return tree === 'media' ? (
          <Redirect replace to={linkTo({ ...scope, home: '/media' })} />
        ) : (
          <CollectionList scope={scope} />
        );
      }}
    </InTree>
  );
}
