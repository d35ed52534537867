import { z } from 'zod';
import { A, B, SITE, badPaths, build, save } from '../../test/support.js';
import { formType } from '../index.js';

type Case = [type: string, params: Record<string, unknown>, good: unknown[], bad: unknown[]];

const scripts = ['javascript:alert(1)', ' JaVa\tScript:alert(1)', 'data:text/html,x', 'vbscript:x'];

const cases: Case[] = [
  ['text_line', {}, ['a', ''], [1, ['a'], 'a\nb']],
  ['text_line', { min_length: 2, max_length: '3' }, ['ab', '🌳🌳🌳', ''], ['a', '🌳', 'abcd']],
  ['text_line', { pattern: '^\\p{Lu}+$' }, ['ÄB'], ['ab']],
  ['text_line', { pattern: '^a\\-b$' }, ['a-b'], ['ab']],
  ['text_line', { pattern: /^a$/gi }, ['a', 'A', 'a'], ['b']],
  ['text_area', { soft_max_length: 1 }, ['a\nb'], [{}]],
  ['text_editor', {}, ['<p>a</p>'], [1]],
  [
    'markdown',
    {},
    ['[a](https://example.org) data: 5', '![a](data:image/png;base64,AA)'],
    [1, '[a](javascript:x)', '[a]( <java&#115;cript&colon;x>)', '[a]:\n vbscript:x', '<data:x>'],
  ],
  ['email', {}, ['ann@example.org', 'jörg@example.org'], ['ann', 'a b@example.org']],
  ['phone', {}, ['+49 (0)30 123-45'], ['call me', '+']],
  ['color', {}, ['#abc', '#AABBCC'], ['red', '#abcde']],
  ['password', { min_length: 3 }, ['abc'], ['ab']],
  ['url', {}, ['https://example.org/a?b', 'tel:+49'], [...scripts, 'example.org', '/a', 'http:a']],
  [
    'url',
    { schemes: ['https://', 'javascript:'] },
    ['https://a.test'],
    ['http://a.test', ...scripts],
  ],
  ['number', { min: '0', max: 1, multiple_of: 0.1 }, [0, 0.3, 1], [-0.1, 1.1, 0.25, '1']],
  ['checkbox', {}, [true, false], ['true', 1]],
  ['date', {}, ['2028-02-29'], ['2027-02-29', '1.1.2027', '2027-01-01T00:00:00']],
  ['time', {}, ['23:59:59'], ['24:00:00', '12:00']],
  ['datetime', {}, ['2027-01-01T08:00:00'], ['2027-01-01T08:00:00Z', '2027-13-01T08:00:00']],
  ['single_select', { values: ['a', { name: '5' }] }, ['a', '5', 5], ['b', ['a']]],
  ['single_select', {}, ['any'], [{}]],
  [
    'select',
    { values: ['a', 'b', 'c'], max: 2 },
    [[], ['a', 'b']],
    ['a', ['d'], ['a', 'a'], ['a', 'b', 'c']],
  ],
  ['resource_locator', {}, ['/a/b'], ['a', '//host']],
  ['route', {}, ['/a'], ['/\\host']],
  [
    'page_tree_route',
    {},
    [{ page: { uuid: A, path: '/a' }, path: '/a/b', suffix: 'b' }],
    [{ page: { uuid: 1 } }],
  ],
  [
    'link',
    { excluded_types: 'media' },
    [
      { provider: 'page', href: A, anchor: 'top' },
      { provider: 'external', href: 'https://example.org' },
      { provider: 'contact', href: A },
    ],
    [
      ...scripts.map((href) => ({ provider: 'external', href })),
      { provider: 'page', href: '/a' },
      { provider: 'media', href: 1 },
      { provider: 'other', href: A },
    ],
  ],
  ['location', {}, [{ lat: 1, long: 2, zoom: 3, town: 'Ulm' }], [{ lat: 91, long: 0 }, { lat: 1 }]],
  [
    'media_selection',
    { max: 2 },
    [{ ids: [1, A], displayOption: 'top' }],
    [[1], { ids: [1, 2, 3] }],
  ],
  ['single_media_selection', {}, [{ id: 1 }, { id: null }], [1, { id: {} }]],
  ['page_selection', { min: 2 }, [[], [A, B]], [A, [A], [A, A], [A, 'b']]],
  ...['page', 'snippet', 'account', 'category', 'contact', 'tags'].flatMap((name): Case[] => [
    [`${name}_selection`, {}, [[A]], [[1], A]],
    [`single_${name}_selection`, {}, [A], [1, [A]]],
  ]),
  ['collection_selection', {}, [[1]], [1]],
  ['single_collection_selection', {}, [1], [[1]]],
  ['contact_account_selection', {}, [[`c${A}`, `a${B}`]], [[A], [`x${A}`], ['c1']]],
  ['tag_selection', {}, [['oak', 'ash']], [[''], [1]]],
  ['target_group_selection', {}, [[1, 2]], [[{}]]],
  ['segment_select', {}, [{ site: 'winter' }], [{ site: 1 }, 'winter']],
  [
    'teaser_selection',
    { present_as: ['wide'] },
    [{ presentAs: 'wide', items: [{ type: 'pages', id: A, title: 'a', mediaId: 1 }] }],
    [{ items: [{ type: 'pages', id: 1 }] }, { presentAs: 'tall', items: [] }],
  ],
  [
    'smart_content',
    {},
    [{ dataSource: A, categories: [B], tags: ['a'], tagOperator: 'or', limitResult: 3 }],
    [{ dataSource: 1 }, { sortMethod: 'up' }, { other: 1 }],
  ],
];

describe.each(cases)('%s with %j', (type, params, good, bad) => {
  const form = formType('form', { value: { type, params } });

  it('stores good values as they are', () => {
    for (const value of good) expect(save(form, { value })).toEqual({ value });
  });

  it('refuses bad values', () => {
    expect(bad.filter((value) => badPaths(form, { value }).length === 0)).toEqual([]);
  });
});

describe('mandatory', () => {
  it.each([
    ['text_line', '  '],
    ['text_editor', '<p>&nbsp;<br></p>'],
    ['text_editor', '<script>a</script>'],
    ['page_selection', []],
    ['media_selection', { ids: [] }],
    ['single_media_selection', { id: null }],
    ['teaser_selection', { items: [] }],
  ])('is not met by the %s %j', (type, value) => {
    const form = formType('form', { value: { type, mandatory: true } });
    expect(badPaths(form, { value })).toEqual(['fields.value']);
  });

  it.each([
    ['number', 0],
    ['checkbox', false],
    ['text_editor', '<p><img src="/a.png" /></p>'],
  ])('is met by the %s %j', (type, value) => {
    const form = formType('form', { value: { type, mandatory: true } });
    expect(save(form, { value })).toEqual({ value });
  });
});

describe('custom property types', () => {
  const { schema, warnings } = build(
    { types: [{ key: 'review', fields: { stars: 'rating', extra: 'mystery' } }] },
    { custom: { rating: z.object({ score: z.int().max(5), of: z.int().default(5) }) } },
  );
  const review = schema.typeIn(SITE, 'review')!;

  it('checks a registered one, and stores what its schema gives', () => {
    expect(save(review, { stars: { score: 4 } })).toEqual({ stars: { score: 4, of: 5 } });
    expect(badPaths(review, { stars: { score: 6 } })).toEqual(['fields.stars.score']);
  });

  it('keeps any other as JSON, with a warning', () => {
    expect(save(review, { extra: [{ a: 1 }] })).toEqual({ extra: [{ a: 1 }] });
    expect(warnings).toEqual([expect.stringContaining('"mystery" is not registered')]);
  });
});
