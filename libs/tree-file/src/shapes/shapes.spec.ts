import type { ReadOptions } from '#contracts';
import { problems, read, shape, titles } from '../../test/support.js';

const TEA = 'Tea(Green(Sencha) Black) Coffee';

describe('a shape is detected', () => {
  it.each<[string, string]>([
    ['parent', 'Nr;Text;Oben\n05;Sencha;02\n01;Tea;NULL\n02;Green;01\n03;Black;01\n04;Coffee;-1'],
    ['parent', 'id,name,parent\n1,Tea,\n2,Green,Tea\n3,Sencha,Green\n4,Black,Tea\n5,Coffee,'],
    ['parent', 'name,parent\nTea,\nGreen,Tea\nSencha,Green\nBlack,Tea\nCoffee,'],
    ['parent', 'Tea\t\nGreen\tTea\nSencha\tGreen\nBlack\tTea\nCoffee\t'],
    ['parent', '[["Tea",null],["Green","Tea"],["Sencha","Green"],["Black","Tea"],["Coffee",null]]'],
    ['parent', 'Tea:\nGreen: Tea\nSencha: Green\nBlack: Tea\nCoffee: ~\n'],
    [
      'path',
      '# ids\nx:1   : Tea\nx:2 : Tea > Green\nx:3 : Tea > Green > Sencha\nx:4 : Tea > Black\nx:5 : Coffee',
    ],
    ['path', '1 - Tea\n2 - Tea > Green\n3 - Tea > Green > Sencha\n4 - Tea > Black\n5 - Coffee'],
    ['path', 'Tea > Green > Sencha\nTea > Black\nCoffee'],
    ['path', 'Path\n/Tea/Green/Sencha/\n/Tea/Black\n/Coffee'],
    ['path', 'sku,name,group\n1,Sencha,Tea > Green\n2,Black,Tea\n3,Coffee,'],
    ['path', 'id,title,path\n1,Tea,1\n2,Green,1/2\n3,Sencha,1/2/3\n4,Black,1/4\n5,Coffee,5'],
    ['path', 'id,title,path\n1,Tea,\n2,Green,/1/\n3,Sencha,/1/2/\n4,Black,/1/\n5,Coffee,'],
    ['levels', 'Level 1,Level 2,Level 3\nTea\nTea,Green\nTea,Green,Sencha\nTea,Black,\nCoffee,,'],
    ['levels', 'Category;Subcategory;Sub-subcategory\nTea;;\n;Green;\n;;Sencha\n;Black;\nCoffee;;'],
    ['levels', 'Drink,Kind,Variety\nTea,Green,Sencha\nTea,Green,\nTea,Black,\nCoffee,,'],
    ['dotted', 'No.,Heading\n1,Tea\n1.1,Green\n1.1.1,Sencha\n1.10,Black\n2,Coffee'],
    ['dotted', '1. Tea\n1.1. Green\n1.1.1. Sencha\n1.2. Black\n2. Coffee'],
    ['dotted', 'code,title\n1.0,Tea\n1.1,Green\n1.1.1,Sencha\n1.2,Black\n2.0,Coffee'],
    ['indented', 'Tea\n\tGreen\n\t\tSencha\n\tBlack\nCoffee'],
    ['indented', '- Tea\n    - Green\n      * Sencha\n\n    - Black\n- Coffee'],
    ['indented', 'Tea\n├── Green\n│   └── Sencha\n└── Black\nCoffee'],
    ['indented', 'level,title\n1,Tea\n2,Green\n3,Sencha\n2,Black\n1,Coffee'],
    [
      'nested',
      '{"total":2,"data":[{"name":"Tea","items":[{"name":"Green","items":["Sencha"]},{"name":"Black"}]},{"name":"Coffee"}]}',
    ],
    ['nested', '{"Tea":{"Green":["Sencha"],"Black":{}},"Coffee":null}'],
    ['nested', 'Tea:\n  - Green:\n      - Sencha\n  - Black\nCoffee:\n'],
    [
      'nested',
      '- title: Tea\n  children:\n    - title: Green\n      children: [{title: Sencha}]\n    - title: Black\n- title: Coffee',
    ],
    [
      'nested-sets',
      'id,name,lft,rgt\n5,Coffee,9,10\n3,Sencha,3,4\n1,Tea,1,8\n4,Black,6,7\n2,Green,2,5',
    ],
    [
      'nested-sets',
      'name,tree_id,lft,rght\nTea,1,1,8\nGreen,1,2,5\nSencha,1,3,4\nBlack,1,6,7\nCoffee,2,1,2',
    ],
  ])('as %s in %j', async (expected, text) => {
    expect([(await read(text)).detected.shape, await titles(text)]).toEqual([expected, TEA]);
  });

  it('and told in sentences', async () => {
    expect(
      (await read('Report\nnr;above;text;stock;note\n1;;Tea;9;\n2;1;Green;7;')).detected.summary,
    ).toEqual([
      'It is a table in UTF-8, with ";" between cells.',
      'The table begins in line 2.',
      'Line 2 is taken for the header. If it is a row, add --header-line 0.',
      'The hierarchy is read from the parents in "above". Ids are in "nr", and titles in "text".',
      'Other columns: "stock", "note".',
    ]);
  });

  it('as flat only if no column could be a parent', async () => {
    expect(await shape('id,title\n1,A\n2,B')).toBe('1:A 2:B');
    expect(await problems('id,title,boss\n1,A,x\n2,B,y')).toEqual([
      expect.stringContaining('--shape flat'),
    ]);
    expect(await shape('id,title,boss\n1,A,x\n2,B,y', { shape: 'flat' })).toBe('1:A 2:B');
  });
});

it.each([
  ['A, B\nA, B > C\nA, B > D', 'A, B(C D)'],
  ['A, B\n  C, D\n  E, F', 'A, B(C, D E, F)'],
  ['1,,Home\n2,1,Locks\n3,2,Key\n4,,Code', 'Home(Locks(Key)) Code'],
  ['# A\n- B\n  - C\n## D\n- E\n# F', 'A(B(C) D(E)) F'],
  [
    'Department,Category,Product\nMen,Shoes,Boots\nMen,Shoes,Clogs\nWomen,Shoes,Heels',
    'Men(Shoes(Boots Clogs)) Women(Shoes(Heels))',
  ],
  ['My taxonomy\n\nA\nA > B', 'A(B)'],
  ['# columns: id, parent, title\nid,parent,title\n1,None,A\n2,1.0,B', 'A(B)'],
  [
    '{"meta":{"v":1},"data":{"categories":[{"id":1,"name":"A","children":[{"id":2,"name":"B"}]}]}}',
    'A(B)',
  ],
])('reads %j as it is meant', async (text, expected) => {
  expect(await titles(text)).toBe(expected);
});

it.each([
  ['sku,name,price\nA1,Tea,1\nA2,Coffee,1.5\nA3,Cake,2', 'no hierarchy'],
  ['id,name,rating\n1,A,0\n2,B,3\n3,C,1', 'no hierarchy'],
  ['id,title,brand,color\n2,B,Acme,red\n3,C,Acme,blue', 'no hierarchy'],
  ['id,parent_id,name,position\n101,,A,1\n102,1,B,2', 'orphan'],
  ['Level 1,Level 2\nA,B\nLevel 1,Level 2', 'repeats the header'],
])('finds no tree by chance in %j', async (text, cause) => {
  expect(await problems(text)).toEqual([expect.stringContaining(cause)]);
});

describe('rows', () => {
  it('of levels without a header keep their ids', async () => {
    expect(await shape('1,Animals,\n32,Animals,Dogs\n7,Animals,Cats')).toBe(
      '1:Animals(32:Dogs 7:Cats)',
    );
  });
  it('without ids are known by their paths, which stay short', async () => {
    expect(await shape('A\n  B\n  B')).toBe('A:A(A > B:B A > B (2):B)');
    const { rows } = await read(
      Array.from({ length: 50 }, (_, n) => `${' '.repeat(n)}A long title`).join('\n'),
    );
    expect(new Set(rows.map(({ id }) => id)).size).toBe(50);
    expect(rows.filter(({ id }) => id.length > 255)).toEqual([]);
  });

  it('with one path are different nodes, and ids tell whose the children are', async () => {
    expect(await shape('a : A\na-1 : A > B\na-2 : A > B\na-1-1 : A > B > C\nz : A > B > D')).toBe(
      'a:A(a-1:B(a-1-1:C) a-2:B(z:D))',
    );
  });

  it('go by a parent column where levels disagree', async () => {
    expect(await titles('id,parent,name,Tier 1,Tier 2\n1,,A,A,\n2,,B,B,\n3,2,C,A,C')).toBe(
      'A B(C)',
    );
  });
});

describe('two readings', () => {
  it.each<[string, RegExp, ReadOptions]>([
    [
      'id,title,boss,mentor\n1,A,,\n2,B,1,1\n3,C,2,1',
      /parents in "boss".*--parent-column "boss".*or from.*--parent-column "mentor"/,
      { parentColumn: 'boss' },
    ],
    [
      'path,L1,L2,L3\nA/B/C,A,C,\n',
      /--path-column "path".*--level-columns "L1,L2,L3"/,
      { pathColumn: 'path' },
    ],
    ['child,parent\nB,A\nC,B', /orphan "B".*--shape pairs/, { shape: 'pairs' }],
  ])('of %j are named with the flag that decides', async (text, message, flag) => {
    expect(await problems(text)).toEqual([expect.stringMatching(message)]);
    expect(await titles(text, flag)).toBe('A(B(C))');
  });

  it('that give one tree need no flag', async () => {
    expect(await titles('path,L1,L2\nA/B,A,B\nA/C,A,C')).toBe('A(B C)');
  });
});

it.each([
  ['A\n    B\n  C', 'line 3: its indentation matches no line above it'],
  ['L1,L2,L3\nA,,C', 'line 2: "L2" is empty, but not a later level'],
  ['code,title\n1,A\n1.1,B\n1.2,C\n2.1,D', 'line 5: orphan "2.1": its parent "2" does not exist'],
  ['id,lft,rgt\na,1,4\nb,2,5', 'line 3: its bounds overlap those of line 2'],
  ['A > B\nA > B', 'line 2: duplicate id "A > B", first used in line 1'],
])('refuses %j by line', async (text, problem) => {
  expect(await problems(text)).toEqual([problem]);
});
