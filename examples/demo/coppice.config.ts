import { defineConfig } from 'coppice';
import { routes } from './routes.js';
import { setUp } from './set-up.js';
import { collections, types } from './types.js';

export default defineConfig({
  types,
  collections,
  routes,
  setUp,
  trees: [
    {
      key: 'demo',
      name: 'Hazel Wood',
      locales: ['en', 'de'],
      seed: { en: 'content/en.csv', de: 'content/de.csv' },
    },
  ],
  imageFormats: { card: { width: 640, height: 400, fit: 'cover' } },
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
    // A page's thread is the entry of "comments" that has the page's key.
    async comments(_, { find, children, page }) {
      const thread = await find(page?.key ?? '', 'comments');
      return thread ? children(thread) : [];
    },
    comment: (comment, { children }) => children(comment),
  },
  controllers: {
    article: ({ fields }) => ({
      minutes: Math.ceil(String(fields.content).split(' ').length / 200),
    }),
  },
});
