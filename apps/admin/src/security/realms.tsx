import type { ReactNode } from 'react';
import type { RealmAnswer } from '#contracts';
import { useTrees } from '../api/trees.js';
import { choice, field } from '../forms/model.js';
import { NodeName, NodeOfTree } from '../forms/widgets/node-of-tree.js';
import { Resource } from '../ui/resource.js';
import type { WithId } from './accounts.js';
import { REALM_COLUMNS, realmBody, useRealmFields } from './realm-form.js';

export function Realms({ id }: WithId): ReactNode {
  const trees = useTrees().map(({ key, name }) => ({ name: key, title: name }));
  const own = useRealmFields();
  const place = [
    choice('tree', trees, { mandatory: true, defaultValue: trees[0]?.name }),
    field('nodeId', 'node', { title: 'Protects', mandatory: true, params: { widget: NodeOfTree } }),
  ];
  return (
    <Resource<RealmAnswer>
      path="/realms"
      title="Realms"
      noun="realm"
      id={id}
      empty="A realm keeps pages for some visitors. There is none yet."
      fields={() => [...own, ...place]}
      toBody={realmBody}
      columns={[
        ...REALM_COLUMNS,
        { title: 'Protects', cell: ({ tree, nodeId }) => <NodeName tree={tree} id={nodeId} /> },
      ]}
    />
  );
}
