import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { NodeAnswer } from '#contracts';
import { isStatus } from '../api/http.js';
import { useApi } from '../api/queries.js';
import { type Scope, linkTo, nodesPath } from '../api/trees.js';
import { defaultsOf } from '../forms/model.js';
import { allows } from '../session/rights.js';
import { Page } from '../ui/page.js';
import { useUrlState } from '../ui/params.js';
import { Empty, Loaded } from '../ui/states.js';
import { NodeEditor } from './node-editor.js';
import { typesBelow } from './types-below.js';

export function StoredNode({
  scope,
  id,
  tab,
}: {
  scope: Scope;
  id: string;
  tab?: string;
}): ReactNode {
  const query = useApi<NodeAnswer>(nodesPath(scope, `/${id}`));
  return (
    <Loaded query={query}>
      {(node) => (
        <NodeEditor
          key={`${node.id} ${scope.locale}`}
          {...{ scope, node, tab }}
          goneBecause={isStatus(query.error, 404) ? query.error.message : undefined}
        />
      )}
    </Loaded>
  );
}

export function NewNode({ scope, tab }: { scope: Scope; tab?: string }): ReactNode {
  const [
    { parent: parentId = scope.tops[0]?.id ?? scope.tree.rootId, type: asked = scope.defaultType },
  ] = useUrlState();
  const query = useApi<NodeAnswer>(nodesPath(scope, `/${parentId}`));
  return (
    <Loaded query={query}>
      {(parent) => {
        const types = typesBelow(scope, parent);
        const type = types.find(({ key }) => key === asked) ?? types[0];
        if (!type || !allows(parent, 'add'))
          return (
            <Page title="New">
              <Empty
                action={
                  <Button component={Link} href={linkTo(scope)} variant="default">
                    Back
                  </Button>
                }
              >
                You cannot add anything below “{parent.label}”.
              </Empty>
            </Page>
          );
        const blank = {
          type: type.key,
          visible: true,
          tags: [],
          attributes: {},
          fields: defaultsOf(type),
        };
        return (
          <NodeEditor key={`${parent.id} ${scope.locale}`} {...{ scope, parent, blank, tab }} />
        );
      }}
    </Loaded>
  );
}
