import fc from 'fast-check';
import iconv from 'iconv-lite';
import writeXlsx from 'write-excel-file/node';
import { breadthFirst } from '#hierarchy';
import { problems, read, refusal, shape, textRow, workbook } from '../test/support.js';
import { Conventions, TreeFileError } from './index.js';

const EXPECTED = '007:Café(1.10:no)';
const CSV = 'id,parent,title\n007,,Café\n1.10,007,no\n';
const SAMPLES: Record<string, string | Buffer> = {
  csv: `sep=,\n${CSV}`,
  json: '[{"id":"007","title":"Café","children":[{"id":"1.10","title":"no"}]}]',
  jsonl:
    '{"id":"007","parent":null,"title":"Café"}\r\n\r\n{"id":"1.10","parent":"007","title":"no"}',
  yaml: '# drinks\r\n- &top {id: 007, title: Café}\r\n- id: 1.10\r\n  parent: 007\r\n  title: no\r\n',
  text: '007 : Café\n1.10 : Café > no',
  xlsx: workbook({
    Drinks: CSV.trim()
      .split('\n')
      .map((line) => textRow(...line.split(',')))
      .join(''),
  }),
};
const WXR = `<?xml version="1.0"?><rss><channel><wp:wxr_version>1.2</wp:wxr_version>
<item><title>A &amp; B</title><wp:post_id>1</wp:post_id><wp:post_type>page</wp:post_type></item></channel></rss>`;

it.each(Object.entries(SAMPLES))('%s gives the same as the clean table', async (format, input) => {
  expect([(await read(input)).detected.format, await shape(input)]).toEqual([format, EXPECTED]);
});

it('keeps the rows of a large file on disk, and reads them back', async () => {
  const text = (n: number) => `${n} ${'é😀'.repeat(300 + (n % 7))}`;
  const lines = Array.from({ length: 6000 }, (_, n) => `${n + 1},${n % 2 ? 6000 : ''},${text(n)}`);
  const { rows } = await read(['id,parent,content', ...lines].join('\r\n'));
  expect(
    rows.filter(
      ({ id, content, where }) =>
        content === text(Number(id) - 1) && where === `line ${Number(id) + 1}`,
    ),
  ).toHaveLength(6000);
});

describe('legacy code pages', () => {
  const table = (names: string[]) =>
    ['id;parent;title', ...names.map((name, n) => `${n + 1};;${name}`)].join('\r\n');
  it.each([
    ['windows-1252', ['Getränke', 'Süßes für 5 €', '„Öl“ – kalt']],
    ['windows-1252', ['Crème brûlée', 'Œufs à la coque', 'Forêt']],
    ['windows-1252', ['Jamón', 'Señor', 'Smørrebrød', 'Pão']],
    ['windows-1250', ['Żółta łódź', 'Książki', 'Mięso']],
    ['windows-1250', ['Příliš žluťoučký kůň', 'Čaj']],
    ['windows-1251', ['Чай', 'Зелёный чай', 'Книги и журналы']],
    ['shift_jis', ['お茶', '緑茶とほうじ茶', 'コーヒー']],
    ['macintosh', ['Getränke', 'Süßes', 'Öl']],
  ])('are found: %s, %j', async (encoding, names) => {
    expect(
      (await read(iconv.encode(table(names), encoding))).rows.map(({ title }) => title),
    ).toEqual(names);
  });

  it('are both named where two fit', async () => {
    const bytes = iconv.encode(table(['Mère']), 'windows-1252');
    expect(await problems(bytes)).toEqual([
      expect.stringMatching(/(?=.*"Mère" in windows-1252)(?=.*"Mčre" in windows-1250).*--encoding/),
    ]);
    expect(await shape(bytes, { encoding: 'windows-1250' })).toBe('1:Mčre');
    expect(await problems(bytes, { encoding: 'klingon' })).toEqual([
      expect.stringContaining('not an encoding'),
    ]);
  });
});

describe('a workbook', () => {
  it('gives ids their zeros, and dates and numbers as they are meant', async () => {
    const bytes = await writeXlsx([
      ['Catalogue'],
      [],
      ['ID', 'Parent', 'Name', 'Since', 'Price', 'Visible'],
      [
        { value: 7, format: '000' },
        null,
        'Tea',
        { value: new Date('2030-03-04'), format: 'dd/mm/yyyy' },
        0.1 + 0.2,
        false,
      ],
    ]).toBuffer();
    expect((await read(bytes)).rows).toEqual([
      {
        id: '007',
        title: 'Tea',
        where: 'line 4',
        visible: false,
        attributes: { Since: '2030-03-04', Price: '0.3' },
      },
    ]);
  });

  it('asks which of two sheets is meant', async () => {
    const sheet = (id: string) => textRow('id', 'parent') + textRow(id);
    const bytes = workbook({ Empty: '', One: sheet('a'), Two: sheet('b') });
    expect(await problems(bytes)).toEqual([expect.stringMatching(/--sheet.*"One", "Two"/)]);
    expect([await shape(bytes, { sheet: 'Two' }), await shape(bytes, { sheet: '2' })]).toEqual([
      'b:b',
      'a:a',
    ]);
  });
});

describe('bombs and oversized files are refused', () => {
  const laughs = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`,
  );
  const lying = workbook({ A: '<row/>'.repeat(1e6) });
  lying.writeUInt32LE(100, lying.lastIndexOf('PK\x01\x02') + 24);
  const limits = { importBytes: 100_000, importRows: 5 };
  const repeating = workbook(
    { A: `<row>${'<c t="s"><v>0</v></c>'.repeat(1000)}</row>` },
    { 'xl/sharedStrings.xml': `<sst><si><t>${'x'.repeat(1000)}</t></si></sst>` },
  );

  it.each<[string, string | Buffer, RegExp, object?]>([
    ['a zip bomb', workbook({ A: ' '.repeat(20e6) }), /unpacks from \d+ to 2000\d+ bytes/],
    ['one that lies about its size', lying, /damaged: too many bytes/],
    [
      'a cell far to the right',
      workbook({ A: '<row r="1048576"><c r="XFD1"><v>1</v></c></row>' }),
      /over 2000 columns/,
    ],
    ['one text in many cells', repeating, /too much text/, { limits }],
    [
      'entities in a workbook',
      workbook({ A: '' }, { 'xl/0.xml': '<!DOCTYPE a [<!ENTITY b "c">]><a/>' }),
      /document type/,
    ],
    [
      'entities in XML',
      WXR.replace('<rss>', '<!DOCTYPE rss [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><rss>'),
      /document type/,
    ],
    ['aliases in YAML', ['a0: &a0 [x]', ...laughs].join('\n'), /aliases repeat too much/],
    ['endless nesting in YAML', `---\n${'['.repeat(20_000)}`, /YAML/],
    ['endless nesting in XML', `<rss>${'<a>'.repeat(1000)}`, /nests over/],
    ['too many bytes', CSV.repeat(5000), /COPPICE_MAX_IMPORT_BYTES/, { limits }],
    ['too many rows', CSV + 'x,,X\n'.repeat(5), /COPPICE_MAX_IMPORT_ROWS/, { limits }],
  ])('%s', async (_, input, cause, options = {}) => {
    expect((await refusal(input, options)).message).toMatch(cause);
  });
});

describe('a damaged file', () => {
  const more = [
    WXR,
    'A\n  B\n    C\nD',
    'id,lft,rgt\n1,1,4\n2,2,3',
    'L1;L2\nA;\n;B',
    '1 A\n1.1 B',
    '{"a":null,"b":"a"}',
  ];
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\r\t []{}:\\<>&*-./')));
  const damage = fc.tuple(
    fc.constantFrom('set', 'insert', 'drop', 'cut', 'repeat'),
    fc.nat(),
    byte,
  );

  it('is read whole or refused clearly', async () => {
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.values(SAMPLES), ...more),
        fc.array(damage, { minLength: 1, maxLength: 3 }),
        async (sample, all) => {
          let bytes = [...Buffer.from(sample)];
          for (const [how, place, value] of all) {
            const at = place % (bytes.length + 1);
            if (how === 'cut') bytes.length = at;
            else if (how === 'repeat') bytes = [...bytes, ...bytes.slice(at)];
            else bytes.splice(at, Number(how !== 'insert'), ...(how === 'drop' ? [] : [value]));
          }
          await read(Buffer.from(bytes)).then(
            (file) =>
              expect(new Set([...breadthFirst(file.roots)].map(({ node }) => node.id)).size).toBe(
                file.size,
              ),
            (error: Error) => {
              if (!(error instanceof TreeFileError)) throw error;
              refused++;
              expect(error.message).not.toMatch(/undefined(?! entity)|NaN|\[object|Cannot read/);
            },
          );
        },
      ),
      { seed: 1, numRuns: 2500 },
    );
    expect(refused).toBeGreaterThan(500);
  });

  it('is never read in part, where its format shows that it was cut', async () => {
    for (const sample of [SAMPLES.json!, SAMPLES.xlsx!, WXR].map((each) => Buffer.from(each)))
      for (let end = 6; end < sample.length; end += 7) await refusal(sample.subarray(0, end));
  });
});

describe('numbers and dates', () => {
  function readAll(
    kind: 'number' | 'date' | 'datetime' | 'time',
    cells: string[],
    options = {},
    delimiter = ';',
  ) {
    const conventions = new Conventions(options, { format: 'csv', delimiter });
    cells.forEach((cell, n) => conventions.observe(`line ${n + 1}`, kind, cell));
    conventions.settle();
    return cells.map((cell) => conventions.read(kind, cell));
  }

  it('are read as the whole file writes them', () => {
    expect(readAll('number', ['1.234', '1.234,5', '-0,5', '1 234,50 €', '7'])).toEqual([
      1234, 1234.5, -0.5, 1234.5, 7,
    ]);
    expect(readAll('number', ['1,234', "1'234.5", '$12,34,567.00', 'many'])).toEqual([
      1234,
      1234.5,
      1234567,
      'many',
    ]);
    expect(readAll('number', ['1.250'], {}, ',')).toEqual([1.25]);
    const days = [
      '3/4/2030',
      '03.04.2030',
      '2030/4/3',
      '3. April 2030',
      'Apr 3rd, 2030',
      '3 avril 2030',
      '2030年4月3日',
    ];
    expect(readAll('date', [...days, '13/4/2030'])).toEqual([
      ...days.map(() => '2030-04-03'),
      '2030-04-13',
    ]);
    expect(readAll('datetime', ['4/13/2030 1:05 PM', '4/3/2030'])).toEqual([
      '2030-04-13T13:05:00',
      '2030-04-03T00:00:00',
    ]);
    expect(readAll('date', ['31.02.2030', '3.4.30'])).toEqual(['31.02.2030', '3.4.30']);
    expect(readAll('time', ['12:30 am', '9:05'])).toEqual(['00:30:00', '09:05:00']);
  });

  it('are refused where two readings are left', () => {
    expect(() => readAll('number', ['7', '1,234'])).toThrow(
      /line 2: "1,234" could be 1234 \(--decimal point\) or 1.234 \(--decimal comma\)/,
    );
    expect(() => readAll('date', ['3/4/2030'])).toThrow(
      /2030-04-03 \(--date-order dmy\) or 2030-03-04/,
    );
    expect(() => readAll('date', ['13/4/2030', '4/13/2030'])).toThrow(/different ways/);
    expect(readAll('date', ['3/4/2030'], { dateOrder: 'mdy' })).toEqual(['2030-03-04']);
  });
});
