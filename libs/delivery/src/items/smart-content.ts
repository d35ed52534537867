import { type ContentQuery, InvalidInput, MEDIA_TREE } from '#contracts';
import { HookFailed } from '../project/hooks.js';
import type { Slot } from './values.js';

const MAX_ITEMS = 100;

/** Sulu has several dates where a node has one. */
const DATES = ['published', 'publishedAt', 'authored', 'created', 'changed'];

type Filter = Partial<
  Record<
    'dataSource' | 'sortBy' | 'sortMethod' | 'presentAs' | 'tagOperator' | 'categoryOperator',
    string | null
  >
> &
  Partial<Record<'tags' | 'categories' | 'types', string[] | null>> & {
    includeSubFolders?: boolean | null;
    limitResult?: number | null;
  };

/** Runs the filter that an editor has set, without the page that it stands on. */
export async function smartContent(slot: Slot): Promise<unknown> {
  const { items, property, depth } = slot;
  const filter = property.rules.schema.safeParse(slot.value).data as Filter | undefined;
  const query = filter && queryOf(slot, filter);
  const read = (asked: ContentQuery): ReturnType<typeof items.lists.read> =>
    items.lists.read(asked, 'smart_content');
  const listed =
    query &&
    (await read(query)
      // The field that it sorts by may be one of Sulu's, or have gone.
      .catch((error: unknown) =>
        error instanceof InvalidInput
          ? read({ ...query, sortBy: undefined })
          : Promise.reject(error as Error),
      )
      .catch((error: unknown) =>
        error instanceof HookFailed ? undefined : Promise.reject(error as Error),
      ));
  const rendered = await Promise.all(
    (listed?.nodes ?? []).map((node) => items.render(node, depth + 1)),
  );
  return { presentAs: filter?.presentAs ?? null, items: rendered.filter((item) => item !== null) };
}

function queryOf(
  { items, property, owner, trees }: Slot,
  filter: Filter,
): ContentQuery | undefined {
  const { provider = 'pages', collection } = property.rules.lists ?? {};
  if (collection === undefined) return undefined;
  const { visit } = items;
  const source = filter.dataSource ?? undefined;
  const tree = collection ?? (source === undefined ? undefined : trees[source]) ?? visit.tree;
  const articles = visit.grounds.project.schema
    .typesIn({ key: tree, kind: 'site' })
    .filter(({ kind }) => kind === 'article');
  const usual =
    tree === MEDIA_TREE
      ? ['file']
      : /^articles?$/.test(provider)
        ? articles.map(({ key }) => key)
        : [];
  const operator = (given: string | null | undefined): 'and' | 'or' =>
    given?.toLowerCase() === 'and' ? 'and' : 'or';
  const sortBy = filter.sortBy || undefined;
  return {
    tree,
    [filter.includeSubFolders ? 'branch' : 'parent']: source,
    types: filter.types?.length && tree !== MEDIA_TREE ? filter.types : usual,
    ...{ tags: filter.tags ?? [], tagOperator: operator(filter.tagOperator) },
    ...{ categories: filter.categories ?? [], categoryOperator: operator(filter.categoryOperator) },
    excludedIds: [items.page?.id ?? owner.page.id],
    sortBy: sortBy && DATES.includes(sortBy) ? 'publishedAt' : sortBy,
    sortOrder: filter.sortMethod?.toLowerCase() === 'desc' ? 'desc' : 'asc',
    limit: Math.min(
      filter.limitResult || MAX_ITEMS,
      Number(property.params.max_per_page) || MAX_ITEMS,
      MAX_ITEMS,
    ),
  };
}
