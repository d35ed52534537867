import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newRole, newUser } from './support/accounts.js';
import { type Json, type Site, eventually, succeeded } from './support/api.js';
import { picture } from './support/own-trees.js';
import { scratchFolder, sharedPlatforms } from './support/platform.js';
import { OLD_SITE, category, comment, item, meta, term, wxr } from './support/wordpress.js';

const entry = (id: number, title: string, given: Json) =>
  item(id, 'nav_menu_item', title, { menu_order: id }, term('nav_menu', 'footer') + meta(given));

const LOCKED = item(
  12,
  'post',
  'Locked',
  { post_password: 'sesame', content: 'SECRET' },
  comment(5, 0, 'SECRET'),
);
const BLOG = wxr(
  category('green', 'tea'),
  category('tea'),
  item(3, 'page', 'Team', { post_parent: 1, path: '/about/team/' }),
  item(1, 'page', 'About', { menu_order: 2, path: '/about/' }),
  item(2, 'page', 'Café', { menu_order: 1, post_name: 'caf%c3%a9' }),
  item(
    10,
    'post',
    'First &amp; best',
    {
      path: '/2020/01/first/',
      post_name: 'first',
      content: `One\ntwo\n\n<a href="${OLD_SITE}/about/team/">Team</a> <img src="${OLD_SITE}/wp-content/uploads/2020/01/leaf-300x100.png"><script>x</script>`,
    },
    term('category', 'green') +
      term('post_tag', 'hot', 'Hot') +
      meta({ _wp_old_slug: 'earlier', _thumbnail_id: 20 }) +
      comment(2, 1, 'A reply') +
      comment(1, 0, 'Nice') +
      comment(3, 0, 'UNAPPROVED', '0') +
      comment(4, 0, 'SPAM', 'spam'),
  ),
  item(11, 'post', '', { status: 'draft', post_date_gmt: '0000-00-00 00:00:00' }),
  LOCKED,
  item(13, 'post', 'Later', { status: 'future', post_date_gmt: '2090-01-01 00:00:00' }),
  item(14, 'post', 'Private', { status: 'private', content: 'SECRET' }),
  item(15, 'post', 'Binned', { status: 'trash' }),
  item(16, 'product', 'Mug'),
  item(
    20,
    'attachment',
    'Leaf',
    {},
    meta({ _wp_attached_file: '2020/01/leaf.png', _wp_attachment_image_alt: 'A leaf' }),
  ),
  item(21, 'attachment', 'Outside', {}, meta({ _wp_attached_file: '../blog.xml' })),
  entry(30, '', { _menu_item_type: 'post_type', _menu_item_object_id: 1 }),
  entry(31, 'Shop', {
    _menu_item_type: 'custom',
    _menu_item_url: 'https://shop.example',
    _menu_item_menu_item_parent: 30,
  }),
);

describe.each(sharedPlatforms('cluster'))('a WordPress export ($mode)', (platform) => {
  const { api } = platform;
  const folder = scratchFolder();
  let site: Site;
  let printed: string;
  const run = () =>
    platform.run(
      'import',
      join(folder, 'blog.xml'),
      '--tree',
      site.key,
      '--uploads',
      join(folder, 'uploads'),
    );

  beforeAll(async () => {
    site = await api.site();
    mkdirSync(join(folder, 'uploads/2020/01'), { recursive: true });
    await picture().png().toFile(join(folder, 'uploads/2020/01/leaf.png'));
    writeFileSync(join(folder, 'blog.xml'), BLOG);
    const { code, stdout, stderr } = await run();
    if (code !== 0) throw new Error(stderr);
    printed = stdout;
  });

  it('gives pages in their order, and posts with their states and dates', async () => {
    expect(await site.urls()).toEqual([
      '/',
      '/caf%C3%A9',
      '/about',
      '/about/team',
      '/posts',
      '/posts/first',
    ]);
    expect(
      await Promise.all([11, 13, 14].map((id) => site.node({ id: `wp:${id}` }))),
    ).toMatchObject([
      { status: 'draft', title: '(no title)' },
      { status: 'draft', publishAt: '2090-01-01T00:00:00.000Z' },
      { status: 'draft', hasLiveVersion: false },
    ]);
  });

  it('gives a post its paragraphs, links, images, terms and approved comments', async () => {
    const { body, text } = await site.visit('/posts/first');
    expect(body.item).toMatchObject({
      title: 'First & best',
      publishedAt: '2020-01-01T00:00:20.000Z',
      author: 'The Author',
      tags: ['Hot'],
      categories: [{ title: 'green' }],
      image: { alt: 'A leaf', width: 600 },
    });
    const [, src] =
      /^<p>One<br \/>\ntwo<\/p>\n<p><a href="\/about\/team">Team<\/a> <img src="(.*)" \/><\/p>$/.exec(
        body.item.content,
      )!;
    expect((await fetch(api.url + src)).headers.get('content-type')).toBe('image/png');
    expect(body.blocks).toMatchObject([
      {
        item: { title: 'Reader 1', content: '<p>Nice</p>' },
        children: [{ item: { content: '<p>A reply</p>' } }],
      },
    ]);
    expect(text).not.toMatch(/UNAPPROVED|SPAM|login-name/);
    expect((await site.admin('GET', '/export')).text).not.toMatch(
      /private\.example|192\.0\.2|sesame/,
    );
    const ancestors = await api.get(`/api/trees/categories/nodes/wp:${site.key}:green/ancestors`);
    expect(ancestors.text).toContain('"title":"tea"');
  });

  it('protects a post and its comments with its password', async () => {
    const replies = await Promise.all([
      site.visit('/posts/locked'),
      site.read('/nodes/wp:12:5'),
      site.get(`/api/search?site=${site.key}&q=secret`),
    ]);
    expect(replies.map(({ text }) => text).join()).not.toContain('SECRET');
    expect(replies[0].status).toBe(401);
    expect(
      (await site.visit('/posts/locked', { authorization: 'PasswordQuery sesame' })).text,
    ).toContain('SECRET');
  });

  it('redirects old permalinks, and makes menus', async () => {
    for (const path of ['/2020/01/first/', '/2020/01/earlier'])
      expect((await site.visit(path)).body.redirect).toEqual({
        status: 301,
        location: '/posts/first',
      });
    const host = `${site.key}.test`;
    succeeded(await site.admin('PUT', '', { hosts: [host] }));
    const plain = (id: number) => api.get(`/?p=${id}`, { 'x-forwarded-host': host });
    await eventually(async () =>
      expect((await plain(10)).headers.get('location')).toMatch(/\/posts\/first$/),
    );
    expect([(await plain(12)).status, (await plain(14)).status]).toEqual([200, 200]);

    expect(
      (await site.get(`/api/common_content?site=${site.key}`)).body.menus.footerMenuWalker.children,
    ).toMatchObject([
      {
        item: { title: 'About', url: '/about' },
        children: [{ item: { url: 'https://shop.example' } }],
      },
    ]);
  });

  it('counts what it leaves out, and changes nothing the second time', async () => {
    for (const line of [
      'Files uploaded: 1',
      '1 attachments: their files',
      '1 comments: they are spam',
      '1 posts: they are in the trash',
      '1 items of the type "product"',
      '1 frames, scripts',
    ])
      expect(printed).toContain(line);
    expect((await run()).stdout).toMatch(/^(?!.*uploaded).*rows: \d+ unchanged\./s);
  });

  it('takes a new password from a later export, tells of what was discarded, and refuses another blog', async () => {
    const other = await api.site();
    const locked = (post_password: string) =>
      item(12, 'post', 'Locked', { post_password, path: '/old/' });
    await other.import(wxr(locked('one'), item(1, 'page', 'Gone')));
    const { details } = await other.import(
      wxr(locked('two'), item(1, 'page', 'Gone', { status: 'trash' })),
    );
    expect(details.leftOut).toContainEqual(
      expect.objectContaining({ what: 'deletions', count: 1 }),
    );
    const open = async (password: string) =>
      (await other.visit('/posts/locked', { authorization: `PasswordQuery ${password}` })).status;
    expect([await open('one'), await open('two')]).toEqual([401, 200]);
    await eventually(async () =>
      expect((await other.get(`/old?site=${other.key}`)).status).toBe(301),
    );

    const stranger = wxr(locked('three')).replaceAll(OLD_SITE, 'https://other.example');
    expect((await other.import(stranger)).error.detail).toContain('overwrite those of old.example');
  });

  it('is refused to one who could not protect its posts, and nothing is written', async () => {
    const other = await api.site();
    const user = await newUser(api, [await newRole(api, { [`tree:${other.key}`]: 126 })]);
    const { id } = succeeded(await user.admin('POST', `/trees/${other.key}/imports`, wxr(LOCKED)));
    expect((await api.finished(`/jobs/${id}`)).error).toMatchObject({
      status: 403,
      detail: expect.stringContaining('security'),
    });
    expect((await other.admin('GET', '/nodes')).body.total).toBe(0);
  });
});
