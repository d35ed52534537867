import { slugKey, slugsHeldBy } from '../slugs/url-history.js';
import type { Indexed, NodeDoc } from './documents.js';

export function indexedOf(node: NodeDoc): Indexed {
  const translations = Object.values(node.translations);
  const listedUnder = node.deletedAt ? undefined : (node.parentId ?? undefined);
  const slugKeys =
    listedUnder && slugsHeldBy(node).map(([at, slug]) => slugKey(listedUnder, at, slug));
  const references = translations.flatMap(({ working, live }) =>
    Object.keys({ ...working.references, ...live?.references }),
  );
  const times = translations.flatMap(({ publishAt, unpublishAt }) => [publishAt, unpublishAt]);
  return {
    listedUnder,
    slugKeys: slugKeys && slugKeys.length > 0 ? slugKeys : undefined,
    references: references.length > 0 ? [...new Set(references)] : undefined,
    dueAt: times.filter((time) => time !== null).sort()[0],
  };
}
