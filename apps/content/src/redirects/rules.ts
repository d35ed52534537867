import type { mongo } from 'mongoose';
import { type RedirectRule, redirectRule } from '#contracts';
import { outsideTrash } from '../lists/outside-trash.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

export type Rule = RedirectRule & { id: string };

/** Where a redirect's node has its rule. */
export function fieldsPath(tree: TreeSnapshot): string {
  return `translations.${tree.locale(undefined)}.working.fields`;
}

export function ruleOf(tree: TreeSnapshot, { _id: id, translations }: NodeDoc): Rule | undefined {
  const rule = redirectRule.safeParse(translations[tree.locale(undefined)]?.working.fields).data;
  return rule && { ...rule, id };
}

export async function rulesIn(
  tree: TreeSnapshot,
  filter: mongo.Filter<NodeDoc> = {},
): Promise<Rule[]> {
  const options = {
    session: tree.session,
    projection: { [fieldsPath(tree)]: 1 },
    batchSize: 10_000,
  };
  const nodes = await tree.store.nodes
    .find({ ...(await outsideTrash(tree, 'without the root')), ...filter }, options)
    .toArray();
  return nodes.flatMap((node) => ruleOf(tree, node) ?? []);
}
