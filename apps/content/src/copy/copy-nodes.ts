import { isDeepStrictEqual } from 'node:util';
import { NotFound, Problem, type Version } from '#contracts';
import { withReferences } from '#schema';
import { under } from '../move/make-room.js';
import { blankNode, blankTranslation } from '../nodes/new-node.js';
import { requireMayWiden } from '../rights/on-branch.js';
import { requireOn } from '../rights/on-node.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { isInTrash } from '../store/tree-snapshot.js';
import type { Planned } from './copy-plan.js';

/** Copies a run of a plan. The top stays hidden, and so all below it, until `reveal`. */
export async function copyNodes(
  edit: TreeEdit,
  run: readonly Planned[],
  topId: string,
  copyIds: ReadonlyMap<string, string>,
): Promise<void> {
  await edit.preloadIds(run.flatMap(([sourceId, , parentId]) => [sourceId, parentId]));
  for (const [sourceId, id, parentId] of run) {
    const [source, parent] = [(await edit.find(sourceId))?.node, await edit.find(parentId)];
    if (!source || !parent)
      throw new NotFound('Part of the branch was removed while it was being copied.');

    // The branch, or the rights in it, may have changed since the copy was asked for.
    requireOn(edit, source, 'view');
    requireMayWiden(edit, source, parent.node, 'copy');

    const isTop = id === topId;
    const { type, reachable, visible, tags, attributes } = source;
    const blank = {
      ...blankNode(edit, id, type, reachable),
      visible,
      tags,
      attributes,
      edits: source.edits,
    };
    const copy = { ...(await under(edit, blank, parent, isTop)), position: source.position };
    for (const [locale, translation] of Object.entries(source.translations)) {
      const copied = copyOf(edit, translation, copyIds, isTop);
      // Siblings may have swapped slugs between two runs.
      copy.translations[locale] = isTop ? copied : await edit.slugs.fitted(copy, locale, copied);
    }
    // They may also have been reordered, so positions are given anew.
    if (!isTop) copy.position = await edit.positions.atEnd(parentId);
    edit.put(null, { ...copy, deletedAt: isTop ? edit.now : null }, 'copy');
  }
}

/** Puts the finished copy last among its siblings, with a slug that is free there. */
export async function reveal(edit: TreeEdit, topId: string): Promise<NodeDoc> {
  const top = (await edit.find(topId))?.node;
  const parent = top?.parentId ? await edit.find(top.parentId) : null;
  if (!top || !parent || isInTrash(parent)) {
    throw new Problem(
      409,
      'parent-gone',
      'The parent was deleted while the branch was being copied.',
    );
  }
  const placed = await edit.slugs.allFitted(await under(edit, top, parent));
  const position = await edit.positions.atEnd(parent.node._id);
  return edit.put(top, { ...placed, position, deletedAt: null, edits: top.edits + 1 }, 'copy');
}

/** With no history, former URLs or schedule. References within the branch lead to the copies. */
function copyOf(
  edit: TreeEdit,
  { status, working, live, publishedAt, savedAt, rewordedAt }: TranslationDoc,
  copyIds: ReadonlyMap<string, string>,
  asDraft: boolean,
): TranslationDoc {
  const replace = (id: string): string => copyIds.get(id) ?? id;
  const relinked = (version: Version): Version => {
    const type = edit.typeOf(version.type);
    if (!type || !Object.keys(version.references).some((id) => copyIds.has(id))) return version;
    const references = Object.entries(version.references).map(([id, tree]): [string, string] => [
      replace(id),
      tree,
    ]);
    return {
      ...version,
      fields: withReferences(type, version.fields, replace),
      references: Object.fromEntries(references),
    };
  };
  const draft = { ...blankTranslation(edit, relinked(working)), savedAt, rewordedAt };
  if (asDraft) return draft;
  const isLive = live && isDeepStrictEqual(live, working);
  return { ...draft, status, publishedAt, live: isLive ? draft.working : live && relinked(live) };
}
