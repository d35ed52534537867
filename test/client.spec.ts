import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import {
  CoppiceError,
  InvalidInputError,
  NotFoundError,
  UnauthorizedError,
  UnavailableError,
  createClient,
} from '#client';
import { freePort } from '#local-stack';
import { protect } from './support/accounts.js';
import type { Json, Site } from './support/api.js';
import { picture, upload } from './support/own-trees.js';
import { coppice, scratchFolder, sharedPlatforms } from './support/platform.js';

const node = (cwd: string, ...args: string[]) =>
  promisify(execFile)(process.execPath, args, { cwd }).then(
    ({ stdout }) => stdout,
    ({ stdout, stderr }) => stdout + stderr,
  );

describe.each(sharedPlatforms('embedded'))('the client ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });
  const clientOf = (more = {}) =>
    createClient({ url: api.url, site: site.key, minRevision: site.revision, ...more });

  it('reads its own writes', async () => {
    const client = clientOf({ token: api.token, minRevision: undefined });
    const nodes = `/trees/${site.key}/nodes`;
    for (let n = 1; n <= 5; n++) {
      await client.admin('POST', `${nodes}?action=publish`, {
        title: `Page ${n}`,
        key: `a/${n}`,
        type: 'showcase',
        fields: { rank: n },
      });
      expect((await client.page(`/page-${n}`)).item.rank).toBe(n);
    }
    const listed = await client.list(site.key, {
      filter: { rank: { gt: 1, to: 3 } },
      sortBy: 'rank',
      sortOrder: 'desc',
    });
    expect(listed._embedded.nodes.map(({ key }) => key)).toEqual(['a/3', 'a/2']);
    expect((await client.list(site.key, { filter: { rank: [1, 5] } })).total).toBe(2);
    expect((await client.node(site.key, 'a/4')).title).toBe('Page 4');
    expect((await client.tree(site.key, { depth: 0 })).childrenCount).toBe(5);
    expect((await client.common({ locale: 'de' })).home.url).toBe('/de');
    expect((await client.search('page')).total).toBe(5);
    const all = [];
    for await (const { title } of client.all(site.key, { limit: 2 })) all.push(title);
    expect(all).toHaveLength(6);
  });

  it('repeats a write safely with a key', async () => {
    const client = clientOf({ token: api.token });
    const create = () =>
      client.admin(
        'POST',
        `/trees/${site.key}/nodes`,
        { title: 'Once' },
        { idempotencyKey: site.key },
      );
    expect(await create()).toEqual(await create());
  });

  it('throws errors that can be told apart by their class', async () => {
    await protect(site, await site.page('Closed'), { password: 'sésame ouvre' });
    await site.draft('Draft');
    const client = clientOf();
    await expect(client.page('/draft')).rejects.toBeInstanceOf(NotFoundError);
    expect((await client.with({ token: api.token, preview: true }).page('/draft')).item.title).toBe(
      'Draft',
    );
    await expect(client.page('/closed')).rejects.toBeInstanceOf(UnauthorizedError);
    expect((await client.page('/closed', { password: 'sésame ouvre' })).item.title).toBe('Closed');
    const invalid = await client.list(site.key, { limit: 0 }).catch((error) => error);
    expect([
      invalid instanceof InvalidInputError,
      invalid instanceof CoppiceError,
      invalid.errors[0].path,
    ]).toEqual([true, true, 'limit']);
    await expect(
      clientOf({ url: `http://127.0.0.1:${await freePort()}` }).common(),
    ).rejects.toBeInstanceOf(UnavailableError);
  });
});

describe('a front end that has installed the package', () => {
  const { api } = sharedPlatforms('embedded')[0];
  const folder = scratchFolder();
  beforeAll(() => {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(resolve('.'), join(folder, 'node_modules/coppice'));
    symlinkSync(resolve('node_modules/@roadiz'), join(folder, 'node_modules/@roadiz'));
    writeFileSync(join(folder, 'package.json'), '{"type":"module"}');
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it("gets answers that fit Roadiz's types and those of `coppice types`", async () => {
    const site = await api.site();
    const { id } = await upload(api, await picture().png().toBuffer());
    const friend = await site.page('Friend', undefined, {
      type: 'article',
      fields: { lead: 'A', price: 2, parts: [{ type: 'quote', text: 'Q' }] },
    });
    const fields = {
      ...{
        friend: friend.id,
        picture: { id },
        gallery: { ids: [id] },
        latest: {},
        size: 'small',
        seo: { imageId: id },
      },
      ...{
        more: { provider: 'page', href: friend.id },
        sections: [{ type: 'pointer', to: friend.id }],
      },
      teasers: { items: [{ id: friend.id, type: 'pages' }] },
    };
    const page = await site.page('Show', undefined, { type: 'showcase', fields });
    await site.page('Feed', await site.page('Teaser', page, { type: 'teaser' }), { type: 'feed' });
    await site.page('Entry', await site.page('Menu', undefined, { key: 'main-menu' }));
    await protect(site, page, { behaviour: 'none' });
    const answers: Json = {
      page: (await site.visit('/show')).body,
      common: (await site.get(`/api/common_content?site=${site.key}`)).body,
      found: (await site.get(`/api/search?site=${site.key}&q=friend`)).body,
    };
    expect(
      await coppice(folder, ['types', resolve('test/project'), '--out', 'content.ts']),
    ).toMatchObject({ code: 0 });
    writeFileSync(
      join(folder, 'use.ts'),
      `import type { RoadizDocument, RoadizWalker, RoadizWebResponse } from '@roadiz/types';
      import { type CommonContent, type SearchResult, type WebResponse, createClient } from 'coppice/client';
      import type { AnyItem } from './content.js';
      type Writable<T> = { -readonly [K in keyof T]: Writable<T[K]> };
      const literal = ${JSON.stringify(answers)} as const;
      const { page, common, found } = literal as unknown as Writable<typeof literal>;
      export const roadiz: [RoadizWebResponse, RoadizWalker[], RoadizDocument] = [page, page.blocks, page.item.picture];
      export const own: [WebResponse<AnyItem>, CommonContent<AnyItem>, SearchResult] = [page, common, found];
      const { item } = await createClient<AnyItem>({ url: '' }).page('/');
      export const price: number | undefined = item.type === 'article' ? item.price : 0;
      // @ts-expect-error Only an article has it.
      item.price;
      // @ts-expect-error Passwords are never sent.
      item.type === 'article' && item.secret;`,
    );
    const tsc = resolve('node_modules/typescript/bin/tsc');
    expect(
      await node(
        folder,
        tsc,
        'use.ts',
        '--noEmit',
        '--strict',
        '--skipLibCheck',
        '--module',
        'nodenext',
        '--target',
        'es2022',
      ),
    ).toBe('');
  });

  it.each(['client', 'hierarchy'])('loads nothing of the server with coppice/%s', async (name) => {
    const hook = `import { writeSync } from 'node:fs'; export function load(url, context, next) { writeSync(1, url + '\\n'); return next(url, context); }`;
    const script = `(await import('node:module')).register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hook)})); await import('coppice/${name}');`;
    const loaded = (await node(folder, '--input-type=module', '-e', script)).trim().split('\n');
    expect(loaded.length).toBeGreaterThan(1);
    expect(loaded.filter((url) => !url.includes(`/dist/libs/${name}/`))).toEqual([]);
  });
});
