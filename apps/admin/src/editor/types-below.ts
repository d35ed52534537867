import type { NodeAnswer } from '#contracts';
import type { Scope } from '../api/trees.js';
import type { ContentType } from '../forms/model.js';

/** The types that a parent takes. */
export function typesBelow(
  { types, tree }: Scope,
  parent: Pick<NodeAnswer, 'type' | 'reachable'>,
): ContentType[] {
  const allowed = types.find(({ key }) => key === parent.type)?.childTypes;
  return types.filter(
    ({ key, reachable }) =>
      (allowed?.includes(key) ?? true) && (parent.reachable || !reachable || tree.kind !== 'site'),
  );
}
