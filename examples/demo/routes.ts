import type { ContentQuery, ProjectConfig } from 'coppice';

const articles: ContentQuery = { types: ['article'], sortBy: 'publishedAt', sortOrder: 'desc' };

export const routes: ProjectConfig['routes'] = {
  search: { path: { en: '/search', de: '/de/suche' }, search: true },
  topic: {
    path: { en: '/topics/:tag', de: '/de/themen/:tag' },
    requirements: { tag: /[a-z-]+/ },
    query: ({ params }) => ({ ...articles, tags: [params.tag ?? ''], limit: 50 }),
    template: 'topic.html.twig',
  },
  sheet: {
    path: '/downloads/news.:format',
    requirements: { format: /csv|xlsx/ },
    query: () => articles,
    spreadsheet: {
      Title: ({ title }) => title,
      Published: ({ publishedAt }) => publishedAt,
      Tags: ({ tags }) => tags,
    },
  },
  guide: {
    path: '/downloads/trails.pdf',
    query: () => ({ parent: 'trails' }),
    template: 'trails.pdf.twig',
    pdf: true,
  },
};
