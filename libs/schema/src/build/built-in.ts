import { AUDIENCES_TREE, MEDIA_TREE, REDIRECTS_TREE } from '#contracts';
import type { CollectionDeclaration, FieldsDeclaration } from '../declare/declarations.js';

const content: FieldsDeclaration = { content: { type: 'text_editor', search: true } };
const target = { type: 'single_page_selection', multilingual: false } as const;

export const PAGE = { key: 'page', fields: content };

/** Every type with a URL gets these fields, unless it has one of the same name. */
export const OF_EVERY_PAGE = {
  key: 'of-every-page',
  fields: {
    seo: { type: 'seo', title: 'SEO' },
    navContexts: { type: 'select', title: 'Navigation contexts' },
  },
};

/** Likewise for every type of the kind `block`. */
export const OF_EVERY_BLOCK = {
  key: 'of-every-block',
  fields: { display: { type: 'display', multilingual: false } },
};

/** Nodes of these types stand for something else, so a project cannot replace them. */
export const POINTERS = [
  {
    key: 'link',
    fields: {
      url: {
        type: 'url',
        title: 'URL',
        params: { schemes: ['http', 'https', 'mailto', 'tel'], allow_paths: true },
      },
      target,
    },
  },
  { key: 'alias', fields: { target: { ...target, mandatory: true } } },
];

/** What an import from WordPress makes of posts and comments. */
export const FROM_WORDPRESS = [
  {
    key: 'wp_post',
    title: 'WordPress post',
    fields: {
      image: 'single_media_selection',
      excerpt: { type: 'text_area', search: true },
      ...content,
      author: 'text_line',
      categories: 'category_selection',
    },
  },
  {
    key: 'wp_comment',
    kind: 'block',
    title: 'WordPress comment',
    fields: { content: 'text_editor', website: 'url' },
  },
] as const;

export const DEFAULT_SNIPPET = { key: 'default', kind: 'snippet', fields: content } as const;

const shared = (type: string): FieldsDeclaration[string] => ({ type, multilingual: false });

const IN_A_SITE: FieldsDeclaration = {
  site: 'text_line',
  active: { type: 'checkbox', params: { default_value: true } },
};

/** Beside `snippets`, whose types are the project's. */
export const COLLECTIONS: CollectionDeclaration[] = [
  {
    key: MEDIA_TREE,
    types: [
      { key: 'folder', fields: {} },
      {
        key: 'file',
        childTypes: [],
        fields: {
          file: shared('stored_file'),
          alt: { type: 'text_line', title: 'Alternative text' },
          description: 'text_area',
          copyright: 'text_line',
          focalPoint: shared('focal_point'),
        },
      },
    ],
  },
  {
    key: REDIRECTS_TREE,
    locales: ['en'],
    titleFields: ['source'],
    types: [
      {
        key: 'redirect',
        fields: {
          site: { type: 'text_line', mandatory: true },
          source: { type: 'redirect_source', mandatory: true },
          target: 'redirect_target',
          page: 'single_page_selection',
          status: {
            type: 'single_select',
            params: { values: [301, 302, 307, 308, 410], default_value: 301 },
          },
        },
      },
    ],
  },
  {
    key: AUDIENCES_TREE,
    locales: ['en'],
    types: [
      {
        key: 'target_group',
        fields: {
          ...IN_A_SITE,
          priority: { type: 'number', params: { default_value: 3 } },
          rules: 'audience_rules',
        },
      },
      {
        key: 'ab_test',
        childTypes: [],
        fields: {
          ...IN_A_SITE,
          page: 'single_page_selection',
          variants: { type: 'test_variants', mandatory: true },
          stickyDays: { type: 'number', params: { min: 0, max: 365, default_value: 30 } },
        },
      },
    ],
  },
  { key: 'categories', types: [{ key: 'category', fields: { description: 'text_area' } }] },
  { key: 'tags', types: [{ key: 'tag', fields: {} }] },
  {
    key: 'contacts',
    types: [
      {
        key: 'contact',
        fields: {
          firstName: shared('text_line'),
          lastName: shared('text_line'),
          position: 'text_line',
          account: shared('single_account_selection'),
          email: shared('email'),
          phone: shared('phone'),
          avatar: shared('single_media_selection'),
          note: 'text_area',
        },
      },
    ],
  },
  {
    key: 'accounts',
    types: [
      {
        key: 'account',
        fields: {
          email: shared('email'),
          phone: shared('phone'),
          website: shared('url'),
          address: shared('location'),
          logo: shared('single_media_selection'),
          note: 'text_area',
        },
      },
    ],
  },
];

export const BUILT_IN_COLLECTIONS = ['snippets', ...COLLECTIONS.map(({ key }) => key)];
