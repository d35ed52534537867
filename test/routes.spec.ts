import { parse } from 'csv-parse/sync';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { fromElsewhere, protect, unique } from './support/accounts.js';
import { type Json, type Site, succeeded, eventually, http } from './support/api.js';
import { openMailbox } from './support/mail.js';
import { upload } from './support/own-trees.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))("a project's routes ($mode)", (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });

  const open = (path: string, headers?: Json) =>
    site.get(`${path}${path.includes('?') ? '&' : '?'}site=${site.key}`, headers);
  const shown = async (path: string, headers?: Json) => {
    const { status, text } = await open(path, headers);
    return status === 200 ? text.trim() : status;
  };
  const showcase = (title: string, fields: Json = {}) =>
    site.page(title, undefined, { type: 'showcase', fields });

  it('come before pages, and go by their parameters, locales, hosts and content', async () => {
    await site.republish(
      await showcase('Seven', { rank: 7, size: 'large' }),
      { title: 'Sieben', fields: { rank: 7 } },
      'de',
    );
    await site.page('7', await site.page('Ranked'));
    await site.draft('Draft', { type: 'showcase', fields: { rank: 8 } });
    const paths = [
      '/ranked/7',
      '/ranked/7/large',
      '/de/pl%C3%A4tze/7',
      '/styled/seven',
      '/ranked/8',
      '/ranked/7/LARGE1',
      '/hosted',
    ];
    expect(await Promise.all(paths.map((path) => shown(path)))).toEqual([
      'plain en Seven',
      'large Seven',
      'plain de Sieben',
      'large Seven',
      404,
      404,
      404,
    ]);
    expect(await shown('/hosted', { 'x-forwarded-host': 'a.routes.example' })).toBe('plain en');
  });

  it('let no parameter become an operator, a path or another host', async () => {
    await showcase('Seven', { rank: 7 });
    const asked = [
      '/ranked/%7B%22from%22:0%7D',
      '/ranked/7,8',
      '/ranked/7/..%2Faccount',
      '/ranked/%ff',
      '/files/..%2Fcoppice.config.ts',
      '/assets/..%2F..%2Fpackage.json',
    ];
    for (const path of asked)
      expect([path, [400, 404]]).toEqual([path, expect.arrayContaining([await shown(path)])]);
    expect(await shown('/files/note.txt')).toBe('A note');
    const location = async (path: string) =>
      (await open(path)).headers.get('location')?.replace(/\?site.*/, '');
    expect([
      await location('/moved/a/%C3%A4%3F'),
      await location('/moved/%2Fevil.example'),
      await location('/first-showcase'),
    ]).toEqual(['/a/%C3%A4%3F', '/evil.example', '/seven']);
  });

  it('give a search page', async () => {
    await site.page('An <oak>');
    await protect(site, await site.page('Closed oak'));
    const { text, headers } = await open('/find?q=%22%3E%3Coak');
    expect(text).toContain('An &lt;<mark>oak</mark>&gt;');
    expect([
      text.includes('Closed'),
      text.includes('"><oak'),
      headers.get('cache-control'),
    ]).toEqual([false, false, 'no-store']);
  });

  it('give a file of an uploaded archive, in a sandbox', async () => {
    const zip = zipSync({ 'index.html': strToU8('<p>Start'), 'a b/ü.txt': strToU8('Deep') });
    const [{ id }, broken] = [await upload(api, zip), await upload(api, 'No archive')];
    expect([
      await shown(`/zipped/${id}`),
      await shown(`/zipped/${id}/a%20b/%C3%BC.txt`),
      await shown(`/zipped/${id}/none`),
    ]).toEqual(['<p>Start', 'Deep', 404]);
    expect((await open(`/zipped/${id}`)).headers.get('content-security-policy')).toMatch(
      /^sandbox(?!.*same-origin)/,
    );
    expect(await shown(`/zipped/${broken.id}`)).toBe(422);
  });

  it('give spreadsheets whose cells are no formulas', async () => {
    const titles = ['-1+1', '@SUM(A1)', '+1', '=1+1', 'a;=1'];
    for (const title of titles) await showcase(title, { rank: -1 });
    const rows = parse((await open('/sheet.csv')).text, { bom: true });
    expect(rows.slice(1).sort()).toEqual(
      titles.map((title) => [title === 'a;=1' ? title : `'${title}`, '-1']).sort(),
    );

    const files = unzipSync(
      new Uint8Array(await (await fetch(`${api.url}/sheet.xlsx?site=${site.key}`)).arrayBuffer()),
    );
    const xml = Object.values(files)
      .map((bytes) => strFromU8(bytes))
      .join();
    expect([xml.includes('>=1+1</t>'), /<f[ >]/.test(xml)]).toEqual([true, false]);
    expect(await shown('/sheet.exe')).toBe(404);
  });

  it('run as a job: 201, 202, then 200 until the content changes, or 500', async () => {
    const page = await showcase('Before');
    const follow = async (path: string) => {
      const seen = new Set<unknown>();
      await eventually(async () =>
        expect([201, 202]).not.toContain([...seen.add(await shown(path))].at(-1)),
      );
      return [...seen];
    };
    expect(await follow('/report/fine')).toEqual([201, 202, 'plain en Before']);
    expect(await follow('/report/fine?more=1')).toEqual(['plain en Before']);
    await site.republish(page, { title: 'After' });
    expect(await follow('/report/fine')).toEqual([201, 202, 'plain en After']);
    succeeded(await api.admin('POST', '/cache-purges', { tree: site.key }));
    expect(await follow('/report/fine')).toEqual([201, 202, 'plain en After']);
    expect((await follow('/report/sour')).at(-1)).toBe(500);
  });

  it('take a form, and send mail from a template', async () => {
    const mailbox = await openMailbox(platform);
    const send = (form: Json) =>
      http(`${api.url}/write-to-us?site=${site.key}&minRevision=${site.revision}`, {
        method: 'POST',
        body: new URLSearchParams(form),
        headers: fromElsewhere(),
      });
    try {
      const to = `${unique('desk')}@example.org`;
      const { status, headers } = await send({ to, name: 'Ann\r\nBcc: x@example.org' });
      expect([status, headers.get('location')]).toEqual([303, `/thanks?site=${site.key}`]);
      const mail = await mailbox.read(to, 1, /([^]*)/);
      expect([mail.includes('has written.'), /^Bcc/m.test(mail.split(/\r?\n\r?\n/)[0])]).toEqual([
        true,
        false,
      ]);
      expect((await send({ to: `${to}, x@example.org`, name: 'Ann' })).status).toBe(500);
    } finally {
      await mailbox.close();
    }
  });
});
