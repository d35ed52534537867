import type { ProjectConfig } from 'coppice';

const lead = { type: 'text_area', search: 'description' } as const;
const image = { type: 'single_media_selection', search: 'image', multilingual: false } as const;
const content = { type: 'text_editor', search: true } as const;

export const types: ProjectConfig['types'] = [
  { key: 'page', fields: { lead, image, content } },
  { key: 'home', fields: { lead, image } },
  { key: 'article', kind: 'article', fields: { lead, image, content } },
  { key: 'members', fields: { lead, content } },

  { key: 'text', kind: 'block', fields: { content } },
  { key: 'columns', kind: 'block', fields: {} },
  {
    key: 'card',
    kind: 'block',
    fields: { image, lead, page: { type: 'single_page_selection', multilingual: false } },
  },
  { key: 'notice', kind: 'block', fields: { content } },
  { key: 'comments', kind: 'block', fields: {} },
  {
    key: 'article_feed',
    kind: 'block',
    fields: { count: { type: 'number', multilingual: false, params: { min: 1, max: 50 } } },
  },
];

export const collections: ProjectConfig['collections'] = [
  { key: 'comments', locales: ['en'], types: [{ key: 'comment', fields: { text: 'text_area' } }] },
];
