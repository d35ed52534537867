import type { ProjectConfig } from 'coppice';

export const types: ProjectConfig['types'] & object = [
  {
    key: 'showcase',
    fields: {
      friend: 'single_page_selection',
      picture: { type: 'single_media_selection', search: 'image' },
      gallery: 'media_selection',
      more: 'link',
      teasers: 'teaser_selection',
      latest: 'smart_content',
      topics: 'category_selection',
      rank: 'number',
      day: 'date',
      size: { type: 'single_select', params: { values: ['small', 'large'] } },
      sections: { type: 'block', types: { pointer: { fields: { to: 'single_page_selection' } } } },
    },
  },
  { key: 'weekly', cacheLifetime: 604_800, fields: { size: 'number', open: 'checkbox' } },
  { key: 'hourly', cacheLifetime: '@hourly', fields: {} },
  { key: 'brief', kind: 'block', cacheLifetime: 5, fields: {} },
  ...['feed', 'throwing', 'tardy', 'borrowing', 'hanging', 'unsendable', 'mirror', 'counted'].map(
    (key) => ({
      key,
      kind: 'block' as const,
      fields: {},
    }),
  ),
];

export const extensions: Pick<ProjectConfig, 'walkers' | 'serializers' | 'imageFormats'> = {
  walkers: {
    feed: (block, { list, page }) =>
      list({
        types: ['article'],
        tags: [...block.tags],
        excludedIds: page ? [page.id] : [],
        sortBy: 'publishedAt',
        sortOrder: 'desc',
        limit: 2,
      }),
    throwing() {
      // What a Redis client of the project's own would say.
      throw new Error('Connection is closed.');
    },
    async tardy(_, { list, find }) {
      const refused = list({ sortBy: 'nothing' });
      await find('something');
      return refused;
    },
    borrowing: async (_, { find, blocks }) => blocks((await find('lender'))!),
    hanging: () => new Promise(() => undefined),
    mirror: (block) => [block, { type: 'note', text: 'Of my own' }],
    counted: { children: () => [], count: (_, { count }) => count({ types: ['article'] }) },
  },
  serializers: {
    async showcase({ fields }, { find, tag }) {
      if (typeof fields.rank === 'number' && fields.rank > 0) tag(`rank-${fields.rank}`);
      return { friendsTitle: (await find(fields.friend as string))?.title ?? null };
    },
    unsendable: () => ({ big: 1n }),
  },
  imageFormats: { banner: { width: 100, height: 50, fit: 'cover' } },
};
