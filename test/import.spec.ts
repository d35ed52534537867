import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Json, Site, wideCsv } from './support/api.js';
import { coppice, scratchFolder, sharedPlatforms } from './support/platform.js';

const CSV =
  'id,parent,title,colour\n011,01,Other,red\n01,ALL,Animals,\n02,ALL,Plants,\n021,02,Other,\nALL,ALL,All,\n';

describe.each(sharedPlatforms('cluster'))('importing ($mode)', (platform) => {
  let site: Site;
  beforeEach(async () => {
    site = await platform.api.site();
  });

  const file = (content: string) => {
    const path = join(platform.folder, `${site.key}.csv`);
    writeFileSync(path, content);
    return path;
  };

  it('creates a site from the command line, with progress', async () => {
    const tree = `${site.key}-new`;
    const csv = wideCsv(1200).replace('id,parent,title', 'code,above,text');

    const { code, stdout, stderr } = await platform.run(
      'import',
      file(csv),
      '--tree',
      tree,
      '--publish',
    );

    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining('Imported 1200 rows: 1200 created.'),
    ]);
    expect(stderr).toContain('100% | 1200/1200');
    expect((await platform.api.get(`/api/trees/${tree}?format=flat`)).body).toHaveLength(1201);
  });

  it('takes rows in any order, keeps ids as text and other columns as attributes', async () => {
    expect(await site.import(CSV)).toMatchObject({
      state: 'completed',
      progress: { done: 5, total: 5 },
    });
    expect(await site.urls()).toEqual([
      '/',
      '/all',
      '/all/animals',
      '/all/animals/other',
      '/all/plants',
      '/all/plants/other',
    ]);
    expect((await site.read('/nodes/011')).body).toMatchObject({
      key: '011',
      attributes: { colour: 'red' },
    });
  });

  it('imports JSON as drafts unless told to publish', async () => {
    const json = JSON.stringify([
      { id: 2, parent: 1, title: 'Two' },
      { id: 1, parent: null, title: 'One' },
    ]);
    await site.import(json, '');
    expect([await site.urls(), (await site.node({ id: '2' })).status]).toEqual([['/'], 'draft']);
    expect((await site.import(json)).report.updated).toBe(2);
    expect(await site.urls()).toEqual(['/', '/one', '/one/two']);
  });

  it('changes only what was edited in the file, and adds another locale', async () => {
    const { revision } = await site.import(CSV);
    expect(await site.import(CSV)).toMatchObject({ revision, report: { unchanged: 5 } });

    const edited = CSV.replace('021,02', '021,01').replace('Plants', 'Flora') + '03,ALL,Stones,\n';
    expect((await site.import(edited)).report).toEqual({
      created: 1,
      updated: 1,
      moved: 1,
      unchanged: 3,
      skipped: 0,
    });
    expect((await site.visit('/all/plants/other')).body.redirect.location).toBe(
      '/all/animals/other-2',
    );
    expect((await site.visit('/all/plants')).body.item.title).toBe('Flora');

    await site.import('id,parent,title\nALL,,Alles\n01,ALL,Tiere\n', 'publish=true&locale=de');
    expect(await site.urls('de')).toEqual(['/de', '/de/alles', '/de/alles/tiere']);
  });

  it('shows in a dry run what would change, also in a tree or locale that is missing', async () => {
    const { revision } = await site.import(CSV);
    const edited = file(CSV.replace('021,02', '021,01').replace('Plants', 'Flora'));
    const { stdout } = await platform.run(
      'import',
      edited,
      '--tree',
      site.key,
      '--publish',
      '--dry-run',
    );
    expect(stdout).toMatch(
      /parents in "parent".*line 5: "Other" would be moved.*line 4: "Flora" would be updated.*3 unchanged/s,
    );
    expect((await site.import(CSV, 'dryRun=true&locale=fr')).report.updated).toBe(5);
    expect((await site.admin('GET', '')).headers.get('coppice-revision')).toBe(revision);

    const missing = new Site(platform.api, `${site.key}-none`, '');
    expect((await missing.import(wideCsv(1200), 'dryRun=true')).report.created).toBe(1200);
    expect((await missing.admin('GET', '')).status).toBe(404);
  });

  it('fills fields from columns in any case, as another country writes them', async () => {
    const shelf = await site.page('Shelf');
    const csv =
      'ID;Titel;Type;RANK;Day\r\na;Grün;showcase;1.234,5;31.12.2030\r\nb;Öl;showcase;1.000;1.2.2030';
    await site.import(Buffer.from(csv, 'latin1'), `shape=flat&parentId=${shelf.id}`);
    expect(await site.node({ id: 'a' })).toMatchObject({
      title: 'Grün',
      parentId: shelf.id,
      fields: { rank: 1234.5, day: '2030-12-31' },
    });
    expect((await site.node({ id: 'b' })).fields).toEqual({ rank: 1000, day: '2030-02-01' });

    expect((await site.import('id;rank\nb;2,500', 'shape=flat')).error.detail).toMatch(
      /line 2.*--decimal/,
    );
    await site.import('id;rank\nb;2,500', 'shape=flat&decimal=comma');
    expect(await site.node({ id: 'b' })).toMatchObject({
      title: 'Öl',
      parentId: shelf.id,
      fields: { rank: 2.5 },
    });
  });

  it('lists every clash with the tree before it writes, however late in the file', async () => {
    await site.page('Taken');
    const rows = wideCsv(600)
      .replace('title', 'title,slug,type')
      .replace(/(?<=Node \d+)$/gm, ',,');
    const { error } = await site.import(`${rows}\nx,,X,taken,\ny,x,Y,,blog\nz,y,Z,,page`);
    expect(error.errors.map(({ path }: Json) => path)).toEqual(['line 602', 'line 604']);
    expect((await site.admin('GET', '/nodes')).body.total).toBe(1);
  });

  it('turns a branch upside down without a cycle', async () => {
    await site.import('id,parent\na,\nb,a\nc,b\n');
    await site.import('id,parent\na,b\nb,c\nc,\n');
    expect(await site.urls()).toEqual(['/', '/c', '/c/b', '/c/b/a']);
  });

  it('does not bring back what an editor has trashed or archived', async () => {
    await site.import(CSV);
    await site.delete({ id: '01' });
    await site.do({ id: '021' }, 'archive');
    expect((await site.import(CSV)).report).toMatchObject({ skipped: 3, unchanged: 2 });
    expect(await site.urls()).toEqual(['/', '/all', '/all/plants']);
  });

  it("neither publishes nor overwrites an editor's draft, and republishes nothing withdrawn", async () => {
    await site.import(CSV);
    await site.save(
      { id: '011' },
      { slug: 'secret', fields: { content: 'EMBARGOED' } },
      'action=review',
    );
    await site.save({ id: '01' }, { fields: { content: 'EMBARGOED' } });
    await site.do({ id: '021' }, 'unpublish');

    const edited = CSV.replace('red', 'blue').replace('Animals', 'Fauna');
    expect((await site.import(edited)).report).toMatchObject({
      updated: 1,
      skipped: 2,
      unchanged: 2,
    });
    await site.import(edited, '');

    expect(await site.urls()).toEqual([
      '/',
      '/all',
      '/all/animals',
      '/all/animals/other',
      '/all/plants',
    ]);
    expect((await site.read('/nodes/011')).body.attributes.colour).toBe('blue');
    expect((await site.read('/nodes')).text).not.toContain('EMBARGOED');
    expect(await site.node({ id: '01' })).toMatchObject({
      title: 'Animals',
      fields: { content: 'EMBARGOED' },
    });
    expect((await site.node({ id: '011' })).status).toBe('pending');
  });

  it.each([
    ['an orphan', `${wideCsv(600)}\nx,missing,X`, /line 602.*missing/],
    ['a cycle', 'id,parent\nok,\na,b\nb,a\n', /cycle/i],
    ['a bad slug', 'id,parent,slug\nok,,\na,ok,x/y\n', /line 3: slug/],
    ['an unknown type', 'id,parent,type\nok,,\na,ok,nope\n', /line 3: type/],
    [
      'too deep a chain',
      `id,parent\n0,\n${Array.from({ length: 256 }, (_, n) => `${n + 1},${n}`).join('\n')}`,
      /line 258.*COPPICE_MAX_DEPTH/,
    ],
  ])('refuses a file with %s, and stores none of it', async (_, csv, reason) => {
    const job = await site.import(csv);
    expect([job.state, job.error.detail]).toEqual(['failed', expect.stringMatching(reason)]);
    expect((await site.admin('GET', '/nodes')).body.total).toBe(0);
  });

  it('says what is wrong on the command line, and leaves no empty site', async () => {
    const tree = `${site.key}-bad`;
    const path = file('id,parent\na,missing\n');
    expect(await platform.run('import', path, '--tree', tree)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('missing'),
    });
    expect((await platform.api.admin('GET', `/trees/${tree}`)).status).toBe(404);
    expect((await platform.run('import', path, '--tree', site.key)).stderr).toMatch(
      /Nothing was stored.\nline 2/,
    );

    const elsewhere = (...more: string[]) =>
      coppice(scratchFolder(), ['import', file(CSV), '--tree', site.key, ...more]);
    const { url, token } = platform.server;
    expect((await elsewhere()).stderr).toContain('No Coppice runs from this folder');
    expect((await elsewhere('--url', url, '--token', 'wrong')).stderr).toContain(
      'token is unknown',
    );
    expect((await elsewhere('--url', url, '--token', token)).code).toBe(0);
  });
});
