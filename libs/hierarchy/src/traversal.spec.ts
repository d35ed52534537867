import fc from 'fast-check';
import {
  ancestors,
  breadthFirst,
  countDescendants,
  depthFirst,
  fromPairs,
  recurse,
  toHtml,
  toJson,
  toNestedList,
  toOptionGroups,
  toOptions,
  toText,
} from './index.js';

interface Page {
  name: string;
  children: readonly Page[];
}

const page = (name: string, ...children: Page[]): Page => ({ name, children });
const title = (node: Page): string => node.name;
const roots = [page('a', page('b', page('c')), page('d', page('e'))), page('f')];

describe('iterators', () => {
  const steps = (maxDepth?: number): string =>
    [...depthFirst(roots, { maxDepth })]
      .map(({ event, node, depth }) =>
        event === 'enter' ? node.name + depth : `/${node.name}${depth}`,
      )
      .join(' ');

  it('enter and leave depth-first', () => {
    expect(steps()).toBe('a1 b2 c3 /c3 /b2 d2 e3 /e3 /d2 /a1 f1 /f1');
    expect(steps(2)).toBe('a1 b2 /b2 d2 /d2 /a1 f1 /f1');
    expect(steps(0)).toBe('');
  });

  it('go level by level', () => {
    const visits = (maxDepth?: number) =>
      [...breadthFirst(roots, { maxDepth })].map(({ node, depth }) => node.name + depth).join(' ');
    expect(visits()).toBe('a1 f1 b2 d2 c3 e3');
    expect(visits(1)).toBe('a1 f1');
  });

  it('climb from the parent to the top', () => {
    const [top] = fromPairs(Object.entries({ c: 'b', b: 'a', a: null }));
    expect([...ancestors(top!.children[0]!.children[0]!)].map(({ id }) => id)).toEqual(['b', 'a']);
  });
});

describe('recursors', () => {
  it('make nested lists whose leaves are titles', () => {
    expect(toNestedList(roots, { title, maxDepth: 2 })).toEqual([
      { title: 'a', children: ['b', 'd'] },
      'f',
    ]);
  });

  it('indent options', () => {
    expect(toOptions([page('a', page('b', page('c')))], { title, value: title })).toEqual([
      { value: 'a', label: 'a', depth: 1 },
      { value: 'b', label: '— b', depth: 2 },
      { value: 'c', label: '— — c', depth: 3 },
    ]);
  });

  it('group options', () => {
    const group = (node: Page) => ('ae'.includes(node.name) ? 'vowels' : 'others');
    const groups = toOptionGroups(roots, { title, value: title, group, indent: '.' });
    expect(
      groups.map(({ label, options }) => [label, ...options.map((option) => option.label)]),
    ).toEqual([
      ['vowels', 'a', '..e'],
      ['others', '.b', '..c', '.d', 'f'],
    ]);
  });

  it('call the hooks in order', () => {
    const entered: string[] = [];
    const result = recurse(roots, {
      beforeItem: (node) => entered.push(node.name),
      afterItem: (node, children: string[]) => children.join('') + node.name,
      afterAll: (items) => items.join('|'),
    });
    expect([entered.join(''), result]).toEqual(['abcdef', 'cbeda|f']);
  });

  it('count descendants', () => {
    const counts = [...countDescendants(roots)].map(([node, count]) => [node.name, count]);
    expect(Object.fromEntries(counts)).toEqual({ a: 4, b: 1, c: 0, d: 1, e: 0, f: 0 });
  });
});

describe('renderers', () => {
  it('draw branches', () => {
    expect(toText(roots, { title })).toBe('a\n├── b\n│   └── c\n└── d\n    └── e\nf\n');
  });

  it('keep a title on its line and away from the terminal', () => {
    expect(toText([page('a\r\n\x1b[2J\x9b\u2028\u202e👩‍👧')], { title })).toBe(
      'a\\r\\n\\u001b[2J\\u009b\\u2028\\u202e👩‍👧\n',
    );
  });

  it('nest lists', () => {
    expect(toHtml(roots, { title, maxDepth: 2 })).toBe(
      '<ul><li>a<ul><li>b</li><li>d</li></ul></li><li>f</li></ul>',
    );
    expect(toHtml([], { title })).toBe('');
  });

  it('escape titles and links', () => {
    expect(toHtml([page(`<b>&'`)], { title, href: () => '/a:b?c="&' })).toBe(
      '<ul><li><a href="/a:b?c=&quot;&amp;">&lt;b&gt;&amp;&#39;</a></li></ul>',
    );
  });

  it.each([null, 'javascript:x', ' Java\nScript:x', 'data:text/html,x'])(
    'do not link %j',
    (href) => {
      expect(toHtml([page('a')], { title, href: () => href })).toBe('<ul><li>a</li></ul>');
    },
  );

  it('write the same JSON as JSON.stringify', () => {
    const { forest } = fc.letrec<{ forest: Page[] }>((tie) => ({
      forest: fc.oneof(
        { maxDepth: 4 },
        fc.constant([]),
        fc.array(
          fc
            .tuple(fc.string({ unit: 'binary' }), tie('forest'))
            .map(([name, below]) => page(name, ...below)),
          { maxLength: 3 },
        ),
      ),
    }));
    fc.assert(
      fc.property(forest, (pages) => {
        expect(toJson(pages, { fields: ({ name }) => ({ name }) })).toBe(JSON.stringify(pages));
      }),
      { seed: 1 },
    );
  });
});

describe('a chain 100,000 deep', () => {
  const DEPTH = 100_000;
  const chain = fromPairs(
    Array.from({ length: DEPTH }, (_, at) => [DEPTH - at, DEPTH - at - 1 || null] as const),
  );
  const id = (node: { id: string }): string => node.id;

  it('is iterated', () => {
    const last = [...breadthFirst(chain)].at(-1)!;
    expect([last.node.id, last.depth]).toEqual(['100000', DEPTH]);
    expect([...ancestors(last.node)].length).toBe(DEPTH - 1);
    expect([...depthFirst(chain)].length).toBe(2 * DEPTH);
  });

  it('is folded', () => {
    expect(countDescendants(chain).get(chain[0]!)).toBe(DEPTH - 1);
    let [item] = toNestedList(chain, { title: id });
    while (typeof item === 'object') [item] = item.children;
    expect(item).toBe('100000');
    expect(toOptions(chain, { title: id, value: id }).at(-1)!.label).toBe(
      `${'— '.repeat(100)}[depth 100000] 100000`,
    );
  });

  it('is rendered', () => {
    const lines = toText(chain, { title: id }).split('\n');
    const branch = `${'    '.repeat(99)}└── `;
    expect([lines[100], lines[101], lines.at(-2)]).toEqual([
      `${branch}101`,
      `${branch}[depth 102] 102`,
      `${branch}[depth 100000] 100000`,
    ]);
    expect(toHtml(chain, { title: id }).endsWith(`100000${'</li></ul>'.repeat(DEPTH)}`)).toBe(true);
    const json = toJson(chain, { fields: (node) => ({ id: node.id }) });
    expect(json.endsWith(`"100000","children":[${']}'.repeat(DEPTH)}]`)).toBe(true);
  });
});
