import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { useInput } from '../files/input.js';
import { treeCommand } from './tree.command.js';
import { writeOutput } from './write-output.js';

const CSV = 'id,parent,title,Kind\n1,,Tea & co,drink\n2,1,Green,leaf\n3,2,Sencha,drink\n';
let folder: string;

beforeAll(async () => (folder = await mkdtemp(join(tmpdir(), 'coppice-tree-'))));
afterAll(() => rm(folder, { recursive: true }));

async function run(content: string, ...flags: string[]): Promise<string> {
  const path = join(folder, 'input');
  await writeFile(path, content);
  let printed = '';
  const slowReader = new Writable({
    write: (chunk: Buffer, _, done) =>
      setImmediate(() => {
        printed += chunk.toString();
        done();
      }),
  });
  await treeCommand(slowReader)
    .exitOverride()
    .configureOutput({ writeErr: () => {} })
    .parseAsync([path, '--quiet', ...flags], { from: 'user' });
  return printed;
}

describe('coppice tree', () => {
  it('prints text by default', async () => {
    expect(await run(CSV)).toBe('Tea & co\n└── Green\n    └── Sencha\n');
  });

  it('says how it has read the file, apart from the output', async () => {
    const [output, notes] = [new PassThrough(), new PassThrough()];
    await writeFile(join(folder, 'paths'), '7 : Tea\n8 : Tea > Green\n');
    await treeCommand(output, notes).parseAsync([join(folder, 'paths')], { from: 'user' });
    expect(String(output.read())).toBe('Tea\n└── Green\n');
    expect(String(notes.read())).toContain('the paths in "path", split at " > "');
  });

  it('prints HTML down to a depth', async () => {
    expect(await run(CSV, '--format=html', '--max-depth=1')).toBe(
      '<ul><li>Tea &amp; co</li></ul>\n',
    );
  });

  it('prints JSON that reads back', async () => {
    const json = await run('id,parent,x\n01,,"a\n\x9bb"', '--format=json', '--title-column=x');
    expect(json).toBe('[{"id":"01","title":"a\\n\\u009bb","children":[]}]\n');
    expect(await run(json, '--format=json')).toBe(json);
  });

  it('groups options by a column', async () => {
    expect(JSON.parse(await run(CSV, '--format=options', '--group-by=kind'))).toEqual([
      {
        label: 'drink',
        options: [
          { value: '1', label: 'Tea & co', depth: 1 },
          { value: '3', label: '— — Sencha', depth: 3 },
        ],
      },
      { label: 'leaf', options: [{ value: '2', label: '— Green', depth: 2 }] },
    ]);
  });

  it.each([
    ['--max-depth=0', 'whole number'],
    ['--group-by=kind', 'needs --format options'],
    [
      '--format=options --group-by=size',
      '"size". The columns are: "id", "parent", "title", "Kind"',
    ],
  ])('refuses %s', async (flags, message) => {
    await expect(run(CSV, ...flags.split(' '))).rejects.toThrow(message);
  });

  it('has written a long output whole when it ends', async () => {
    const ids = Array.from({ length: 20_000 }, (_, at) => `row-${at}`);
    expect(await run(`id,parent\n${ids.join(',\n')},`)).toBe(`${ids.join('\n')}\n`);
  });

  it('ends quietly on a closed pipe, but not on a full disk', async () => {
    const failing = (code: string) =>
      new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code })) });
    await expect(writeOutput(['a'], failing('EPIPE'))).resolves.toBeUndefined();
    await expect(writeOutput(['a'], failing('ENOSPC'))).rejects.toThrow('ENOSPC');
  });

  it('says why a file cannot be read', async () => {
    await expect(useInput(join(folder, 'missing'), readFile)).rejects.toThrow(
      'there is no such file',
    );
    await expect(useInput(folder, readFile)).rejects.toThrow('it is a folder');
  });
});
