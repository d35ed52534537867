import fc from 'fast-check';
import type { ReadOptions } from '#contracts';
import { breadthFirst, toJson } from '#hierarchy';
import { problems, read, refusal, shape } from '../test/support.js';

const CSV = 'id,parent,title\n02,01,Tea\n01,,Café\n';

describe('tables', () => {
  it.each<[string, string | Buffer]>([
    ['commas', CSV],
    ['tabs', CSV.replaceAll(',', '\t')],
    ['semicolons', CSV.replaceAll(',', ';')],
    ['spaces around cells', CSV.replaceAll(',', ' , ')],
    ['mixed line ends', 'id,parent,title\r\n02,01,Tea\r01,,Café\n'],
    ['a sep= line', `sep=:\r\n${CSV.replaceAll(',', ':')}`],
    ['empty rows', `\n,,\n${CSV.replaceAll('\n', '\n\n,,\n \n')}`],
    ['other headers', CSV.replace('id,parent,title', 'ID,Parent_Id,NAME,')],
    ['a byte-order mark', `\ufeff${CSV}`],
    ['a title and comments', `Export of 2030,,\n# by hand, "mostly\n\n${CSV}# the end`],
    ['UTF-16 without a mark', Buffer.from(CSV, 'utf16le')],
    ['Windows-1252', Buffer.from(CSV, 'latin1')],
    ['no header', CSV.replace('id,parent,title\n', '')],
    ['unknown names', CSV.replace('id,parent,title', 'Nummer,Oben,Text')],
    ['UTF-16LE', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${CSV}`, 'utf16le').swap16()],
  ])('are read with %s', async (_, input) => {
    expect(await shape(input)).toBe('01:Café(02:Tea)');
  });

  it.each(['', '0', '-1', 'NULL', 'a'])('take the parent %j for the top', async (parent) => {
    expect(await shape(`id,parent\na,${parent}`)).toBe('a:a');
  });

  it('take 0 for a parent if a row has that id', async () => {
    expect(await shape('id,parent\na,0\n0,')).toBe('0:0(a:a)');
  });

  it('give optional columns and attributes', async () => {
    const file = await read(
      'id,parent,Slug,type,content,visible,__proto__,note,note,blank,\n1,,s,page,"x\ny",No,p,a,b,,c',
    );

    expect(file.rows[0]).toEqual({
      id: '1',
      title: '1',
      where: 'line 2',
      slug: 's',
      type: 'page',
      content: 'x\ny',
      visible: false,
      attributes: { ['__proto__']: 'p', note: 'a', 'note (2)': 'b', 'column 11': 'c' },
    });
    expect(file.detected).toMatchObject({
      format: 'csv',
      idColumn: 'id',
      parentColumn: 'parent',
      titleColumn: null,
    });
  });

  it('have all their problems listed by line', async () => {
    const text =
      'id,parent,title\r\na,,"two\r\nlines"\r\n\r\nb,gone,B\r\na,,A\r\n,a,C\r\nx,y,X\r\ny,x,Y\r\nr,a\r\ns,r,S';
    expect(await problems(text)).toEqual([
      'line 5: orphan "b": its parent "gone" does not exist',
      'line 6: duplicate id "a", first used in line 2',
      'line 7: the id is empty',
      'line 8: cycle of parents: "x" → "y" → "x"',
      'line 10: 2 cells where the header has 3',
    ]);
  });

  it('have the first 1,000 problems kept and 20 printed', async () => {
    const error = await refusal(`id,parent\nlost,gone\n${',x\n'.repeat(2_999)}`);
    expect(error.problems.map(({ path }) => path)).toEqual(
      Array.from({ length: 1_000 }, (_, at) => `line ${at + 2}`),
    );
    expect(error.message).toMatch(
      /^The file has 3000 problems:\n( {2}line .*\n){20} {2}and 2980 more$/,
    );
  });

  it('may have stray quotes, unless they swallow rows', async () => {
    expect(await shape('id,parent,title\n1,,5" disk\n2,,"Big" one')).toBe('1:5" disk 2:"Big" one');
    for (const rest of ['2,,B', '2,,"B"\n3,,C']) {
      expect(await problems(`id,parent,title\n\n1,,"A\n${rest}`)).toEqual([
        expect.stringMatching(/^line 3: a quote is not closed/),
      ]);
    }
  });

  it.each<[Buffer, RegExp]>([
    [Buffer.from('id,parent\né,\nü,\né').subarray(0, -1), /line 4: bytes that are not valid UTF-8/],
    [
      Buffer.from('\ufeffid,parent\n\ud800,', 'utf16le'),
      /line 2: bytes that are not valid UTF-16LE/,
    ],
    [Buffer.from('id,parent\n1,\0'), /line 2: a NUL/],
    [Buffer.from(' \n'), /empty/],
    [Buffer.from('d0cf11e0', 'hex'), /XLS/],
    [Buffer.from('id,parent,visible\n1,,maybe'), /line 2: "visible" must be true or false/],
  ])('are refused with the cause (%#)', async (bytes, cause) => {
    expect((await refusal(bytes)).message).toMatch(cause);
  });

  it('let the event loop turn while they are parsed', async () => {
    let turns = 0;
    let next = setImmediate(function count() {
      turns++;
      next = setImmediate(count);
    });
    const rows = Array.from({ length: 5_000 }, (_, at) => `${at},,${'é'.repeat(40)}`);
    const file = await read(['id,parent,title', ...rows].join('\n'));
    clearImmediate(next);

    expect(turns).toBeGreaterThan(10);
    expect(file.roots.filter(({ row }) => row.title === 'é'.repeat(40)).length).toBe(5_000);
  });
});

describe('columns', () => {
  it('can be given, in any case', async () => {
    const options = { idColumn: 'NR', parentColumn: 'boss', titleColumn: 'id' };
    expect(await shape('nr,Boss,id\n1,,x\n2,1,y', options)).toBe('1:x(2:y)');
  });

  it('follow the name of the parent column', async () => {
    expect(await shape('id,code,parent_code\n1,2,\n2,1,2')).toBe('2:2(1:1)');
  });

  it.each<[string, ReadOptions, string]>([
    ['nr,parent', {}, '--id-column. The columns are: "nr", "parent".'],
    [
      'id,parent,parent_id',
      {},
      'could be any of "parent", "parent_id". Choose one with --parent-column',
    ],
    ['id,parent', { titleColumn: 'x' }, 'no column "x". Choose one with --title-column'],
    ['a,b', { idColumn: 'a', parentColumn: 'a' }, 'both name "a"'],
  ])('are asked for in %s', async (header, options, advice) => {
    expect((await refusal(header, options)).message).toContain(advice);
  });
});

describe('JSON', () => {
  it.each([
    ['[{"id":2,"parentId":1,"name":"B"},{"id":"1","parentId":null}]', '1:1(2:B)'],
    ['[{"id":"a","title":"A","children":[{"id":"c"},{"id":"b","children":[]}]}]', 'a:A(c:c b:b)'],
    ['{"id":"a","children":[]}', 'a:a'],
    ['{"9":"a:\\",", "2":"a:\\",", "a:\\",":null}', 'a:",:a:",(9:9 2:2)'],
    ['{"children":"__proto__","__proto__":0}', '__proto__:__proto__(children:children)'],
    ['[]', ''],
    ['{}', ''],
  ])('reads %s', async (text, expected) => {
    expect(await shape(text)).toBe(expected);
  });

  it('keeps the types of attributes', async () => {
    const file = await read('[{"id":1,"parent":0,"visible":true,"n":0,"tags":["a"],"x":null}]');
    expect(file.rows[0]).toEqual({
      id: '1',
      title: '1',
      where: 'row 1',
      visible: true,
      attributes: { n: 0, tags: ['a'] },
    });
  });

  it.each([
    ['{"a":null,"a":null}', 'row 2: duplicate id "a", first used in row 1'],
    ['[{"id":1,"parent":null},7]', 'row 2: a row must be an object'],
    ['[{"id":1.10,"parent":null}]', 'row 1: "id" is a number that cannot be read exactly'],
    ['[{"id":{},"parent":null}]', 'row 1: "id" must be a single value'],
    ['[{"id":1,"children":[{"id":2,"parent":3}]}]', 'row 2: lies inside "1" but names "3"'],
    [`[{"id":1,"parent":0,"x":${'['.repeat(40)}${']'.repeat(40)}}]`, 'row 1: a value is nested'],
    ['[\n{"id":1\n"parent":0}]', 'line 3: not valid JSON'],
    ['[{"id":1,"parent":0},', 'line 1: not valid JSON: it ends too early'],
  ])('refuses %s', async (text, problem) => {
    expect(await problems(text)).toEqual([expect.stringContaining(problem)]);
  });

  it('reads back a chain 100,000 deep', async () => {
    const rows = Array.from({ length: 100_000 }, (_, at) => `${at + 1},${at}`);
    const { roots } = await read(['id,parent', ...rows].join('\n'));

    const file = await read(toJson(roots, { fields: ({ id }) => ({ id }) }));

    const last = [...breadthFirst(file.roots)].at(-1)!;
    expect([file.size, last.depth, last.node.id]).toEqual([100_000, 100_000, '100000']);
  });
});

describe('any file', () => {
  it('gives back quoted titles and their lines', async () => {
    const title = fc
      .string({ unit: fc.constantFrom(...'a,;\t"\n é😀') })
      .map((text) => `<${text}>`);
    await fc.assert(
      fc.asyncProperty(fc.array(title), fc.constantFrom(...',;\t'), async (titles, delimiter) => {
        let text = ['id', 'parent', 'title'].join(delimiter);
        const expected = titles.map((title, id) => {
          const where = `line ${text.split('\n').length + 1}`;
          text += `\n${[id, '', `"${title.replaceAll('"', '""')}"`].join(delimiter)}`;
          return { title, where };
        });
        expect((await read(text)).roots.map(({ row }) => row)).toMatchObject(expected);
      }),
      { seed: 1 },
    );
  });
});
