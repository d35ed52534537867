import { isDeepStrictEqual } from 'node:util';
import {
  type ImportOutcome,
  InvalidInput,
  MEDIA_TREE,
  type PortableNode,
  SETTINGS_TREE,
} from '#contracts';
import { isReachable, requireRetypable, requireType } from '../../fields/node-type.js';
import { saySame } from '../../fields/shared-fields.js';
import { under } from '../../move/make-room.js';
import { blankNode } from '../../nodes/new-node.js';
import { requireWithinSize } from '../../nodes/node-size.js';
import { requireFreeKey } from '../../nodes/with-changes.js';
import { requireMayWithdraw } from '../../rights/branch-actions.js';
import { changesShared, requireOn } from '../../rights/on-node.js';
import type { NodeDoc, TranslationDoc } from '../../store/documents.js';
import type { TreeEdit } from '../../store/tree-edit.js';
import { type Located, isInTrash } from '../../store/tree-snapshot.js';
import { passGuards } from '../../workflow/guards.js';
import { reparent } from '../reparent.js';
import { type Adopting, adoptTranslations } from './adopt-translations.js';

interface Spot {
  parentId: string | undefined;
  /** The sibling that it must follow. */
  previousId: string | undefined;
}

/** Makes a node what a bundle says, under the rules and rights of any other change. Its ids are this platform's. */
export async function adoptNode(
  edit: TreeEdit,
  given: PortableNode,
  { parentId, previousId }: Spot,
  adopting: Adopting,
): Promise<ImportOutcome> {
  const locate = async (id: string): Promise<Located | undefined> => {
    const node = edit.loaded(id);
    return node && { node, ancestors: await edit.ancestorsOf(node) };
  };
  const [stored, parent] = [await locate(given.id), await locate(parentId ?? edit.rootId)];
  if (stored && (given.isFrame || (adopting.isShared && !isNewer(given, stored.node))))
    return 'unchanged';
  if (!parent || isInTrash(parent) || (stored && isInTrash(stored))) return 'skipped';

  if (!stored) {
    requireOn(edit, parent.node, 'add');
    const reachable = isReachable(edit, requireType(edit, given.type));
    const blank = await under(edit, blankNode(edit, given.id, given.type, reachable), parent);
    const position = await edit.positions.atEnd(parent.node._id);
    const node = { ...blank, position, createdAt: given.createdAt };
    return (await write(edit, null, node, given, adopting)) === 'skipped' ? 'skipped' : 'created';
  }

  requireOn(edit, stored.node, 'view');
  const previous = edit.loaded(previousId ?? '');
  const isMisplaced =
    parentId !== undefined &&
    (stored.node.parentId !== parentId ||
      (previous?.listedUnder === parentId && previous.position > stored.node.position));
  const node = isMisplaced ? await reparent(edit, stored.node, parent) : stored.node;
  const outcome = await write(edit, node, node, given, adopting);
  return isMisplaced ? 'moved' : outcome;
}

/** What other sites use too is not set back by an older export. */
function isNewer({ translations, type }: PortableNode, stored: NodeDoc): boolean {
  // A file that was just uploaded for this import has yet to get its folder and texts.
  if (type === 'file' && stored.edits === 1) return true;
  return Object.entries(translations).some(([locale, { modifiedAt = '' }]) => {
    const own = stored.translations[locale];
    return !own || modifiedAt > (own.modifiedAt ?? '');
  });
}

async function write(
  edit: TreeEdit,
  stored: NodeDoc | null,
  base: NodeDoc,
  given: PortableNode,
  adopting: Adopting,
): Promise<ImportOutcome> {
  const { type, visible, tags, attributes } = given;
  const key = given.key ?? base.key;
  if (key !== undefined && key !== base.key) await requireFreeKey(edit, key);
  if (type !== base.type && edit.tree._id === MEDIA_TREE)
    throw InvalidInput.at('type', 'A file cannot become a folder, nor a folder a file');
  if (type !== base.type) await requireRetypable(edit, base, type);

  const edits = base.edits + 1;
  const shared = { ...base, type, key, visible, tags: [...new Set(tags)], attributes, edits };
  const { changed, isHeldBack } = await adoptTranslations(edit, shared, given, adopting);
  const node = isHeldBack ? { ...shared, type: base.type } : shared;
  const isReshaped = changesShared(base, node) || node.type !== base.type;
  if (changed.size === 0 && (!stored || !isReshaped))
    return isHeldBack || !stored ? 'skipped' : 'unchanged';
  if (isReshaped) node.sharedEditedAt = edits;

  const withEach = (pick: (each: TranslationDoc) => TranslationDoc): NodeDoc['translations'] => ({
    ...base.translations,
    ...Object.fromEntries([...changed].map(([locale, each]) => [locale, pick(each)])),
  });
  const final = { ...node, translations: withEach((each) => each) };
  for (const copy of ['working', 'live'] as const) requireWithinSize(final, copy, edit.limits);
  const action = await requireAllowed(edit, base, final, changed);

  // A live version that is not the working copy comes first, so that the history has it too.
  const hasTwo =
    action === 'publish' &&
    [...changed.values()].some(({ live, working }) => live && live !== working);
  if (!hasTwo) edit.put(stored, final, action ?? (stored ? 'save' : 'create'));
  else {
    const asLive = withEach((each) =>
      each.live ? { ...each, working: each.live, status: 'published' } : each,
    );
    const first = edit.put(stored, { ...node, translations: asLive }, 'publish');
    const translations = { ...first.translations };
    for (const [locale, { working, status }] of changed)
      translations[locale] = { ...translations[locale]!, working, status };
    edit.put(first, { ...first, translations }, 'save');
  }
  return isHeldBack ? 'skipped' : 'updated';
}

/** Asks what `put` does not, and returns the action that the change amounts to. */
async function requireAllowed(
  edit: TreeEdit,
  before: NodeDoc,
  after: NodeDoc,
  changed: Map<string, TranslationDoc>,
): Promise<'publish' | 'unpublish' | undefined> {
  let action: 'publish' | 'unpublish' | undefined;
  for (const [locale, { live, publishAt, unpublishAt, status }] of changed) {
    const old = before.translations[locale];
    const times = [old?.publishAt ?? null, old?.unpublishAt ?? null];
    const publishes = live && !(old?.live && saySame(old.live, live));
    const withdraws = !live && old?.live;
    if (withdraws || !isDeepStrictEqual(times, [publishAt, unpublishAt]))
      requireOn(edit, after, 'live', [locale]);
    if (status === 'archived') requireOn(edit, after, 'archive', [locale]);
    if (withdraws) await requireMayWithdraw(edit, before, 'live', locale);
    if (publishes || withdraws)
      await passGuards(edit, after, live ? 'publish' : 'unpublish', locale);
    if (publishes) action = 'publish';
    else if (withdraws) action ??= 'unpublish';
  }
  return edit.tree._id === SETTINGS_TREE ? 'publish' : action;
}
