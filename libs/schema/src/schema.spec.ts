import { A, SITE, badPaths, build } from '../test/support.js';
import { parseCacheLifetime } from './cache-lifetime.js';
import { type SchemaDeclaration, type TreeRef, referencesIn, secondsToCache } from './index.js';

const collection = (key: string): TreeRef => ({ key, kind: 'collection' });

describe('a schema', () => {
  const { schema, errors, warnings } = build({
    types: [
      {
        key: 'news',
        kind: 'article',
        childTypes: ['quote'],
        fields: { a: 'single_job_offer_selection', b: 'people_selection', c: 'person_selection' },
      },
      { key: 'quote', kind: 'block', reachable: true, fields: {} },
      { key: 'footer', kind: 'snippet', fields: {} },
    ],
    collections: [
      {
        key: 'job-offers',
        types: [{ key: 'job', fields: { name: 'text_line', pin: 'password', pay: 'number' } }],
      },
      { key: 'people', types: ['footer'], locales: ['de'] },
      {
        key: 'tags',
        types: ['job'],
        columns: [{ name: 'both', fields: ['name', 'pay'], glue: ': ' }],
      },
    ],
    settings: { site: { fields: { color: 'color' } } },
  });
  const keysIn = (tree: TreeRef) => schema.typesIn(tree).map(({ key }) => key);

  it('says which tree takes which types', () => {
    expect([...errors, ...warnings]).toEqual([]);
    expect(keysIn(SITE)).toEqual([
      'page',
      'news',
      'link',
      'alias',
      'wp_post',
      'wp_comment',
      'quote',
    ]);
    expect(keysIn(collection('job-offers'))).toEqual(['job']);
    expect(keysIn(collection('snippets'))).toEqual(['footer']);
    expect(keysIn(collection('tags'))).toEqual(['job']);
    expect(keysIn(collection('settings'))).toEqual(['global', 'site']);
    expect(keysIn(collection('other'))).toEqual(['page', 'news', 'footer', 'job']);
    expect(schema.defaultTypeIn(SITE, 'root').key).toBe('page');
    expect(schema.defaultTypeIn(collection('contacts'), 'child').key).toBe('contact');
    expect(schema.typeIn(SITE, 'quote')).toMatchObject({ reachable: false, childTypes: null });
    expect(schema.typeIn(SITE, 'news')).toMatchObject({ reachable: true, childTypes: ['quote'] });
  });

  it('has selections of each collection, by its key and its singular', () => {
    const references = referencesIn(schema.typeIn(SITE, 'news')!, { a: A, b: [A], c: [A] });
    expect(references.map((found) => found.collection)).toEqual(['job-offers', 'people', 'people']);
  });

  it('gives collections titles and columns', () => {
    expect(schema.collections.get('job-offers')).toMatchObject({
      name: 'Job offers',
      locales: null,
      titleFields: ['name'],
      columns: [
        { name: 'title', fields: [], searchable: true },
        { name: 'name', fields: ['name'], searchable: true },
        { name: 'pay', fields: ['pay'], searchable: false },
      ],
    });
    expect(schema.collections.get('tags')?.columns).toMatchObject([
      { fields: ['name', 'pay'], glue: ': ' },
    ]);
    expect(schema.collections.get('contacts')?.titleFields).toEqual(['firstName', 'lastName']);
  });

  it('has settings, declared or not', () => {
    expect(schema.settings.global.properties).toEqual([]);
    expect(schema.settings.site.properties).toMatchObject([{ name: 'color' }]);
  });

  it('lets a link node lead to a URL or a path of the site', () => {
    const isTaken = (url: string) => badPaths(schema.typeIn(SITE, 'link')!, { url }).length === 0;
    const good = ['/', '/a?b#c', 'https://example.org', 'mailto:a@example.org', 'tel:1'];
    const bad = [
      '//example.org',
      '/\\example.org',
      '/\t/example.org',
      'a',
      'ftp://a.test',
      'javascript:1',
    ];
    expect([...good, ...bad].filter(isTaken)).toEqual(good);
    expect(badPaths(schema.typeIn(SITE, 'alias')!, {})).toEqual(['fields.target']);
  });

  it("prefers the project's own page", () => {
    const own = build({ types: [{ key: 'page', fields: { lead: 'text_line' } }] }).schema;
    expect(own.defaultTypeIn(SITE, 'child').properties.map(({ name }) => name)).toEqual([
      'lead',
      'seo',
      'navContexts',
    ]);
  });
});

describe('a bad declaration', () => {
  const withField = (field: unknown, name = 'a') => ({
    types: [{ key: 't', fields: { [name]: field } }],
  });
  const type = { key: 't', fields: {} };
  const endless = { fields: {} };
  endless.fields = { inner: { type: 'block', types: { endless } } };

  it.each([
    [withField({ type: 'text_line', mandatroy: true }), 'types.0.fields.a.mandatroy: Is not known'],
    [withField({ type: 'text_line', params: { pattern: '(' } }), 'The param "pattern" of "a"'],
    [withField({ type: 'number', params: { min: 'few' } }), 'The param "min" of "a"'],
    [withField({ type: 'number', colspan: 13 }), 'from 1 to 12'],
    [withField('number', 'a.b'), 'cannot name a property'],
    [withField({ type: 'block' }), 'has no types'],
    [withField({ type: 'block', types: { b: { ref: 'b' } } }), 'global block "b" is missing'],
    [withField({ type: 'block', types: { b: { fields: { type: 'number' } } } }), 'has its own'],
    [withField({ type: 'block', types: { endless } }), 'needs a ref'],
    [
      withField({
        type: 'section',
        fields: { b: 'date', c: { type: 'section', fields: { b: 'date' } } },
      }),
      'twice',
    ],
    [{ types: [type, { ...type, kind: 'article' }] }, 'already declared'],
    [{ types: [{ ...type, key: 'alias' }] }, 'built-in'],
    [{ types: [{ ...type, childTypes: ['x'] }] }, 'child type "x"'],
    [{ types: [{ ...type, cacheLifetime: 'often' }] }, 'cacheLifetime'],
    [{ collections: [{ key: 'settings', types: [type] }] }, 'cannot be the key'],
    [{ collections: [{ key: 'c', form: 'f' }] }, 'no type or form "f"'],
    [{ collections: [{ key: 'c', types: [type], list: 'l' }] }, 'no list "l"'],
    [{ collections: [{ key: 'c', types: [type], titleFields: ['x'] }] }, 'title field "x"'],
  ])('is refused with its cause (%#)', (declared, cause) => {
    expect(build(declared as SchemaDeclaration).errors).toEqual([expect.stringContaining(cause)]);
  });
});

describe('a cache lifetime', () => {
  it.each([
    [600, 600],
    ['@daily', 5400],
    ['*/20 * * * *', 600],
  ])('of %s lasts %i seconds at 22:30', (value, seconds) => {
    expect(secondsToCache(parseCacheLifetime(value), new Date('2030-01-01T22:30:00Z'))).toBe(
      seconds,
    );
  });

  it.each([-1, 1.5, '', '60', '61 * * * *', '0 0 30 2 *'])('of %j is refused', (value) => {
    expect(() => parseCacheLifetime(value)).toThrow();
  });
});
