import { defineConfig } from 'coppice';

export default defineConfig({
  types: [
    { key: 'article', fields: { content: { type: 'text_editor', search: true } } },
    {
      key: 'section',
      kind: 'block',
      fields: { content: 'text_editor', see: 'single_page_selection' },
    },
    { key: 'feed', kind: 'block', fields: {} },
  ],
  walkers: {
    feed: ({ tags }, { list, page }) =>
      list({
        types: ['article'],
        tags: [...tags],
        excludedIds: page ? [page.id] : [],
        sortBy: 'publishedAt',
        sortOrder: 'desc',
      }),
  },
});
