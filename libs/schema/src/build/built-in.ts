import type { CollectionDeclaration, FieldsDeclaration } from '../declare/declarations.js';

const content: FieldsDeclaration = { content: 'text_editor' };
const target = { type: 'single_page_selection', multilingual: false } as const;

export const PAGE = { key: 'page', fields: content };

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

export const DEFAULT_SNIPPET = { key: 'default', kind: 'snippet', fields: content } as const;

const shared = (type: string): FieldsDeclaration[string] => ({ type, multilingual: false });

/** Beside `snippets`, whose types are the project's. */
export const COLLECTIONS: CollectionDeclaration[] = [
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
