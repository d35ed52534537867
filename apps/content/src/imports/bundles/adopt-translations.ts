import { isDeepStrictEqual } from 'node:util';
import {
  InvalidInput,
  MEDIA_TREE,
  type PortableNode,
  type PortableVersion,
  type Version,
} from '#contracts';
import { adoptFields, referencesIn } from '#schema';
import { isReachable, requireType } from '../../fields/node-type.js';
import { saySame } from '../../fields/shared-fields.js';
import { blankTranslation } from '../../nodes/new-node.js';
import { checkLink } from '../../references/links.js';
import type { NodeDoc, TranslationDoc } from '../../store/documents.js';
import type { TreeEdit } from '../../store/tree-edit.js';
import { type LeftOut, isInEditorsHands } from '../plan.js';

export interface Adopting {
  /** Of every node that the bundle holds or has found. */
  treeById: ReadonlyMap<string, string>;
  leftOut: LeftOut;
  /** Whether a slug that is taken gets a suffix rather than a refusal. */
  fitsSlugs: boolean;
  /** Whether the tree is a collection that the bundle only refers to. */
  isShared: boolean;
}

/** The translations that differ from the node's. One that an editor has in hand is held back. */
export async function adoptTranslations(
  edit: TreeEdit,
  node: NodeDoc,
  given: PortableNode,
  adopting: Adopting,
): Promise<{ changed: Map<string, TranslationDoc>; isHeldBack: boolean }> {
  const changed = new Map<string, TranslationDoc>();
  let isHeldBack = false;
  for (const [locale, translation] of Object.entries(given.translations)) {
    if (!edit.tree.settings.locales.includes(locale)) {
      adopting.leftOut.add(
        `translations into ${locale}`,
        `"${edit.tree._id}" lacks that locale`,
        node._id,
      );
      continue;
    }
    const old = node.translations[locale];
    const adopt = (version: PortableVersion): Promise<Version> =>
      adoptVersion(edit, node, locale, version, adopting);
    const { status, publishedAt, modifiedAt, publishAt, unpublishAt } = translation;
    const working = await adopt(translation.working);
    const live =
      translation.live === undefined
        ? working
        : translation.live && (await adopt(translation.live));
    const state = { status, publishAt, unpublishAt };
    const isSameAge = (publishedAt ?? old?.publishedAt) === old?.publishedAt;
    if (old && isSameAge && isSame(old, { ...state, working, live })) continue;
    // An import can bring a page for review, which does not make it an editor's.
    if (old && isInEditorsHands(old.status === 'pending' ? { ...old, status: 'draft' } : old)) {
      isHeldBack = true;
      continue;
    }
    const formerUrls = translation.formerUrls
      .filter((url) => adopting.treeById.get(url.parentId) === edit.tree._id)
      .filter(
        (url) =>
          !old?.formerUrls.some((own) => own.parentId === url.parentId && own.slug === url.slug),
      )
      .map((url) => ({ ...url, until: edit.tree.revision }));
    const { edits } = node;
    changed.set(locale, {
      ...(old ?? blankTranslation(edit, working)),
      ...{ ...state, working, live, publishedAt: publishedAt ?? (live && edit.now) },
      modifiedAt: modifiedAt ?? old?.modifiedAt,
      formerUrls: [...formerUrls, ...(old?.formerUrls ?? [])],
      ...{ editedAt: edits, savedAt: edits, rewordedAt: edits },
    });
  }
  return { changed, isHeldBack };
}

type State = Pick<TranslationDoc, 'status' | 'publishAt' | 'unpublishAt' | 'working' | 'live'>;

function isSame(a: State, b: State): boolean {
  const plans = ({ status, publishAt, unpublishAt }: State): unknown => [
    status,
    publishAt,
    unpublishAt,
  ];
  const sameLive = a.live && b.live ? saySame(a.live, b.live) : a.live === b.live;
  return isDeepStrictEqual(plans(a), plans(b)) && saySame(a.working, b.working) && sameLive;
}

async function adoptVersion(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  given: PortableVersion,
  { treeById, leftOut, fitsSlugs }: Adopting,
): Promise<Version> {
  const type = requireType(edit, given.type);
  if (
    isReachable(edit, type) !== node.reachable ||
    (edit.tree._id === MEDIA_TREE && type.key !== node.type)
  )
    throw InvalidInput.at('type', `A version of a "${node.type}" cannot be a "${type.key}"`);
  // Only an upload says which bytes a file has.
  const file = edit.tree._id === MEDIA_TREE && {
    file: Object.values(node.translations)[0]?.working.fields.file,
  };
  const { fields, checkedAs } = adoptFields(type, { ...given.fields, ...file });

  const references: Version['references'] = {};
  for (const { id } of referencesIn(type, fields)) {
    const tree = treeById.get(id);
    if (tree) references[id] = tree;
    else leftOut.add('nodes that are referred to', 'they are neither in the file nor here', id);
  }
  const slug = fitsSlugs ? await edit.slugs.fitting(node, locale, given.slug) : given.slug;
  await edit.slugs.requireFree(node, locale, slug);
  const version = { type: type.key, checkedAs, title: given.title, slug, fields, references };
  await checkLink(edit, node, version);
  return version;
}
