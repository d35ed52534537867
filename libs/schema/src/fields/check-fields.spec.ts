import { A, SITE, badPaths, build, save } from '../../test/support.js';
import { checkFields, formType } from '../index.js';

describe('saving fields', () => {
  const form = formType('form', {
    title: { type: 'text_line', mandatory: true },
    url: { type: 'resource_locator', mandatory: true },
    lead: { type: 'text_line', mandatory: true, params: { max_length: 3 } },
    body: 'text_editor',
    home: 'url',
    constructor: 'number' as const,
  });

  it('merges by name, removes with null, and needs neither title nor URL', () => {
    const stored = { lead: 'a', body: 'b' };
    expect(save(form, { body: null, constructor: 1 }, stored)).toEqual({
      lead: 'a',
      constructor: 1,
    });
    expect(stored).toEqual({ lead: 'a', body: 'b' });
  });

  it('names every bad field', () => {
    expect(badPaths(form, { body: 1, other: 1 })).toEqual([
      'fields.body',
      'fields.other',
      'fields.lead',
    ]);
    expect(badPaths(form, { lead: null }, { lead: 'a' })).toEqual(['fields.lead']);
  });

  it('checks the form only of what changed', () => {
    expect(save(form, { lead: 'too long' }, { lead: 'too long' })).toEqual({ lead: 'too long' });
    expect(badPaths(form, { lead: 'longer' }, { lead: 'too long' })).toEqual(['fields.lead']);
  });

  it('lets no script in through a value that was stored under another type', () => {
    expect(save(form, {}, { lead: 'a', body: '<script>x</script>b' }).body).toBe('b');
    expect(badPaths(form, {}, { lead: 'a', home: 'javascript:x' })).toEqual(['fields.home']);
  });

  it('keeps a removed field, which can be sent back or removed but not changed', () => {
    const stored = { lead: 'a', old: { x: 1, y: 2 } };
    expect(save(form, {}, stored)).toEqual(stored);
    expect(save(form, { old: { y: 2, x: 1 } }, stored)).toEqual(stored);
    expect(save(form, { old: null }, stored)).toEqual({ lead: 'a' });
    expect(badPaths(form, { old: { x: 2 } }, stored)).toEqual(['fields.old']);
  });

  it.each([
    ['<p onclick="x">a<script>b</script></p>', '<p>a</p>'],
    ['<a href="javascript:x">a</a><img src="data:x" onerror="x">', '<a>a</a><img />'],
    [`<a href="node:${A}#top">a</a>`, `<a href="node:${A}#top">a</a>`],
    [`<a href="node:1">a</a><a href=" NODE:${A}">b</a>`, '<a>a</a><a>b</a>'],
    [`<img src="node:${A}">`, '<img />'],
    [
      `<p><sulu-link href="${A}#b" provider="page" target="_self">a</sulu-link> c</p>`,
      `<p><a href="node:${A}#b" target="_self">a</a> c</p>`,
    ],
    ['<sulu-link href="3" provider="media">a</sulu-link>', '<span>a</span>'],
  ])('sanitizes %s', (body, sanitized) => {
    expect(save(form, { lead: 'a', body }).body).toBe(sanitized);
  });
});

describe('defaults', () => {
  const form = formType('form', {
    size: { type: 'number', params: { default_value: '5' } },
    kinds: { type: 'select', params: { values: ['a', 'b'], default_values: [{ name: 'b' }] } },
    shared: { type: 'text_line', multilingual: false },
  });

  it('fill a first save, also of a further locale', () => {
    expect(save(form, {})).toEqual({ size: 5, kinds: ['b'] });
    expect(save(form, { size: null }, { shared: 'a' })).toEqual({ shared: 'a', kinds: ['b'] });
  });

  it('do not come back later', () => {
    const context = { title: '', locale: 'en', tree: 'site', user: 'ann', isFirstSave: false };
    expect(save(form, {}, { size: 1 })).toEqual({ size: 1 });
    expect(checkFields(form, {}, {}, context)).toEqual({});
  });
});

describe('conditions', () => {
  const needed = (visibleCondition: string) => ({
    type: 'text_line',
    mandatory: true,
    visibleCondition,
  });

  it.each([
    ['title == "Oak" && __locale == "en"', true],
    ['__webspace.key == "site" AND __user.username == "ann"', true],
    ['__parent.tags|includes("a") && tags|length == 1', true],
    ['"b" in tags OR missing.member', false],
  ])('%s is %s', (condition, holds) => {
    const form = formType('form', { tags: 'tag_selection', note: needed(condition) });
    expect(badPaths(form, { tags: ['a'] })).toEqual(holds ? ['fields.note'] : []);
  });

  it('hide the fields of a section, by the merged values', () => {
    const form = formType('form', {
      paid: 'checkbox',
      cost: {
        type: 'section',
        visibleCondition: 'paid',
        fields: { price: { type: 'number', mandatory: true } },
      },
    });
    expect(badPaths(form, {}, { paid: true })).toEqual(['fields.price']);
    expect(badPaths(form, { paid: false }, { paid: true })).toEqual([]);
    expect(badPaths(form, { price: 'free' })).toEqual(['fields.price']);
  });

  it('climb from a block through __parent', () => {
    const note = needed('__parent.on && __parent.__parent.strict && strict');
    const form = formType('form', {
      strict: 'checkbox',
      rows: { type: 'block', types: { row: { fields: { on: 'checkbox', note } } } },
    });
    const rows = [{ type: 'row' }, { type: 'row', on: true }];
    expect(badPaths(form, { rows })).toEqual([]);
    expect(badPaths(form, { rows, strict: true })).toEqual(['fields.rows.1.note']);
  });

  it.each(['a ==', '(a', 'a|shout', 'run(a)', 'a = 1'])('%s is refused at once', (condition) => {
    expect(() => formType('form', { note: needed(condition) })).toThrow('visibleCondition');
  });
});

describe('blocks', () => {
  const text = { fields: { title: { type: 'text_line', mandatory: true }, html: 'text_editor' } };
  const form = formType('form', {
    blocks: {
      type: 'block',
      minOccurs: 1,
      maxOccurs: 3,
      types: {
        text,
        gap: { fields: { size: { type: 'number', params: { default_value: 2 } } } },
        group: { fields: { items: { type: 'block', types: { text } } } },
      },
    },
  });
  const a = { type: 'text', title: 'a' };
  const b = { type: 'text', title: 'b' };

  it('names bad values by their path', () => {
    const blocks = [{ type: 'x' }, 1, { type: 'group', items: [a, { type: 'text', other: 1 }] }];
    expect(badPaths(form, { blocks })).toEqual([
      'fields.blocks.0.type',
      'fields.blocks.1',
      'fields.blocks.2.items.1.other',
      'fields.blocks.2.items.1.title',
    ]);
  });

  it('holds their number between the limits', () => {
    for (const blocks of [undefined, [], [a, a, a, a], 'a']) {
      expect(badPaths(form, { blocks })).toEqual(['fields.blocks']);
    }
  });

  it('sanitizes them, keeps their settings and gives new ones their defaults', () => {
    const settings = { hidden: true };
    expect(
      save(form, { blocks: [{ ...a, html: '<style>a</style>b', settings }, { type: 'gap' }] }),
    ).toEqual({
      blocks: [
        { ...a, html: 'b', settings },
        { type: 'gap', size: 2 },
      ],
    });
    const stored = { blocks: [{ type: 'gap' }] };
    expect(save(form, stored, stored)).toEqual(stored);
  });

  it('takes removed fields and types back unchanged, wherever they moved', () => {
    const video = { type: 'video', id: 1 };
    const stored = { blocks: [video, { type: 'group', items: [{ ...a, old: 1 }, b] }] };
    const blocks = [{ type: 'group', items: [b, { ...a, title: 'c', old: 1 }] }, video];
    expect(save(form, { blocks }, stored)).toEqual({ blocks });

    const changed = [
      { ...video, id: 2 },
      { type: 'group', items: [{ ...a, old: 2 }] },
    ];
    expect(badPaths(form, { blocks: changed }, stored)).toEqual([
      'fields.blocks.0.type',
      'fields.blocks.1.items.0.old',
    ]);
  });

  it('keeps removed fields that a form leaves out, until null removes them', () => {
    const stored = {
      blocks: [
        { ...a, old: 1 },
        { ...b, old: 2 },
      ],
    };
    expect(save(form, { blocks: [b, { ...a, title: 'c' }] }, stored)).toEqual({
      blocks: [
        { ...b, old: 2 },
        { ...a, title: 'c', old: 1 },
      ],
    });
    expect(save(form, { blocks: [{ ...b, old: null }] }, stored)).toEqual({ blocks: [b] });
  });

  it('leaves a removed field with its own block when that is edited and others go', () => {
    const pairs = formType('form', {
      blocks: { type: 'block', types: { pair: { fields: { x: 'number', y: 'number' } } } },
    });
    const stored = { blocks: [1, 2, 3].map((n) => ({ type: 'pair', x: n, y: 0, old: n })) };
    const edited = { type: 'pair', x: 3, y: 9 };
    expect(save(pairs, { blocks: [edited] }, stored)).toEqual({ blocks: [{ ...edited, old: 3 }] });
  });

  it('checks the hotspots of an image map like blocks', () => {
    const map = formType('form', { map: { type: 'image_map', types: { text } } });
    const good = { map: { imageId: 1, hotspots: [{ ...a, hotspot: { left: 0.5 } }] } };
    expect(save(map, good)).toEqual(good);
    expect(badPaths(map, { map: { hotspots: [{ type: 'text' }] } })).toEqual([
      'fields.map.hotspots.0.title',
    ]);
  });

  it('follows a global block that holds itself, and describes it without looping', () => {
    const items = { type: 'block', types: { item: { ref: 'item' } } } as const;
    const { schema } = build({
      types: [
        { key: 'menu', fields: { items } },
        { key: 'item', kind: 'block', fields: { size: 'number', items } },
      ],
    });
    const nested = { items: [{ type: 'item', items: [{ type: 'item', size: 'x' }] }] };
    expect(badPaths(schema.typeIn(SITE, 'menu')!, nested)).toEqual(['fields.items.0.items.0.size']);
    expect(schema.describe()[2]).toMatchObject({
      key: 'item',
      properties: [
        { name: 'size' },
        { name: 'items', types: [{ name: 'item', ref: 'item' }] },
        { name: 'display' },
      ],
    });
  });
});
