import { A, B } from '../../test/support.js';
import { formType, publicFields, referencesIn, withReferences } from '../index.js';

const form = formType('form', {
  title: 'text_line',
  plain: 'text_area',
  secret: 'password',
  pages: 'page_selection',
  snippet: 'single_snippet_selection',
  people: 'contact_account_selection',
  tags: 'tag_selection',
  link: 'link',
  teasers: 'teaser_selection',
  latest: 'smart_content',
  media: 'single_media_selection',
  notes: 'markdown',
  blocks: { type: 'block', types: { text: { fields: { html: 'text_editor', pin: 'password' } } } },
});

describe('references', () => {
  const fields = {
    plain: `<a href="node:${B}">`,
    pages: [A],
    snippet: A,
    people: [`a${A}`],
    tags: ['oak', A],
    link: { provider: 'page', href: A },
    teasers: { items: [{ type: 'pages', id: A }] },
    latest: { dataSource: A, categories: [A] },
    media: { id: A },
    notes: `[a](node:${A}#top)`,
    blocks: [
      { type: 'removed', html: `<a href="node:${B}">a</a>` },
      { type: 'text', html: `<a title="a" href="node:${A}">node:${B}</a>` },
    ],
  };

  it('are found with their path and the tree that they must be in', () => {
    expect(referencesIn(form, fields)).toEqual(
      [
        ['pages.0', null],
        ['snippet', 'snippets'],
        ['people.0', 'accounts'],
        ['tags.1', 'tags'],
        ['link.href', null],
        ['teasers.items.0.id', null],
        ['latest.dataSource', null],
        ['latest.categories.0', 'categories'],
        ['media.id', 'media'],
        ['notes', null],
        ['blocks.1.html', null],
      ].map(([path, collection]) => ({ path: `fields.${path}`, id: A, collection })),
    );
  });

  it('are replaced in a copy, and nothing else is', () => {
    const before = JSON.stringify(fields);
    const replaced = withReferences(form, fields, (id) => `new-${id}`);
    expect(JSON.stringify(replaced)).toBe(before.replaceAll(A, `new-${A}`));
    expect(JSON.stringify(fields)).toBe(before);
  });

  it('are not found in values of an earlier type', () => {
    const stale = {
      pages: 'a',
      snippet: [A],
      link: 1,
      teasers: { items: [1] },
      notes: 1,
      blocks: {},
    };
    expect(referencesIn(form, stale)).toEqual([]);
    expect(withReferences(form, stale, () => B)).toEqual(stale);
  });
});

describe('public fields', () => {
  const urlOf = (id: string) => (id === A ? '/a(1)$&' : null);

  it('leave out what visitors must not see', () => {
    const blocks = [
      { type: 'text', html: 'a', pin: '1', old: 1, settings: { hidden: false } },
      { type: 'text', html: 'b', settings: { hidden: true } },
      { type: 'removed' },
    ];
    const fields = { title: 'a', secret: 'a', old: 1, pages: [B], blocks };
    expect(publicFields(form, fields, urlOf)).toStrictEqual({
      pages: [B],
      blocks: [{ type: 'text', html: 'a', settings: { hidden: false } }],
    });
  });

  it('give links in rich text their URL, or leave their text', () => {
    const html = `<a href="node:${A}#x" rel="a">a</a> <a title="b" href="node:${B}"><b>b</b></a> <a href="/c">c</a>`;
    expect(publicFields(form, { blocks: [{ type: 'text', html }] }, urlOf).blocks).toEqual([
      { type: 'text', html: '<a href="/a(1)$&#38;#x" rel="a">a</a> <b>b</b> <a href="/c">c</a>' },
    ]);
  });

  it('do the same in markdown', () => {
    const notes = `[x] [a](node:${A}#x "A") [b [1]](node:${B}) [c](/c)`;
    expect(publicFields(form, { notes }, urlOf).notes).toBe(
      '[x] [a](/a%281%29$&#x "A") b [1] [c](/c)',
    );
  });
});
