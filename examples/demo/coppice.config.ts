import { defineConfig } from 'coppice';

export default defineConfig({
  types: [
    {
      key: 'article',
      kind: 'article',
      fields: {
        lead: { type: 'text_area', search: 'description' },
        image: { type: 'single_media_selection', search: 'image' },
        content: { type: 'text_editor', search: true },
      },
    },
    {
      key: 'article_feed',
      kind: 'block',
      fields: { count: { type: 'number', multilingual: false, params: { min: 1, max: 50 } } },
    },
  ],
  walkers: {
    // The latest articles with any of the block's tags, without the page that it is on.
    article_feed: (block, { list, page }) =>
      list({
        types: ['article'],
        tags: [...block.tags],
        excludedIds: page ? [page.id] : [],
        sortBy: 'publishedAt',
        sortOrder: 'desc',
        limit: Number(block.fields.count ?? 3),
      }),
  },
  trees: [
    {
      key: 'demo',
      name: 'Hazel Wood',
      locales: ['en', 'de'],
      seed: { en: 'content/en.csv', de: 'content/de.csv' },
    },
  ],
});
