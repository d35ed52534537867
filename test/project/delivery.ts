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
  ...['feed', 'throwing', 'hanging', 'unsendable', 'mirror', 'counted'].map((key) => ({
    key,
    kind: 'block' as const,
    fields: {},
  })),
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
      throw new Error('This block is broken');
    },
    hanging: () => new Promise(() => undefined),
    mirror: (block) => [block, { type: 'note', text: 'Of my own' }],
    counted: { children: () => [], count: (_, { count }) => count({ types: ['article'] }) },
  },
  serializers: {
    showcase: async ({ fields }, { find }) => ({
      friendsTitle: (await find(fields.friend as string))?.title ?? null,
    }),
    unsendable: () => ({ big: 1n }),
  },
  imageFormats: { banner: { width: 100, height: 50, fit: 'cover' } },
};
