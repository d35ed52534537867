import { readFileSync } from 'node:fs';
import type { Browser } from 'playwright-core';
import { logIn, newUser, unique } from './support/accounts.js';
import { AdminApp, launchChromium } from './support/admin-app.js';
import { type Site, eventually, succeeded } from './support/api.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('the views of the admin ($mode)', ({ api }) => {
  let browser: Browser;
  let site: Site;
  let app: AdminApp;

  beforeAll(async () => {
    [browser, site] = [await launchChromium(), await api.site({ name: unique('Site') })];
    app = await AdminApp.open(browser, api.url, 'admin', '/profile');
  });
  afterAll(() => browser.close());
  afterEach(() => expect(app.faults.splice(0)).toEqual([]));

  /** Without loading the app again. */
  const go = (path: string) =>
    app.page.evaluate(`history.pushState(null, '', ${JSON.stringify(`/admin${path}`)})`);

  it('is served under a policy that allows no inline script and no other host', async () => {
    const policy = (await api.get('/admin/any/view')).headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(policy).not.toMatch(/unsafe|\*|http/);
    expect((await api.get('/admin/api/nothing')).status).toBe(404);
  });

  it('has no serious barrier and no failure in any view', async () => {
    const node = `/trees/${site.key}/nodes/${(await site.page('Page')).id}`;
    const views = await app.page
      .locator('.navigation a')
      .evaluateAll((links) =>
        links.map((link) => link.getAttribute('href')!.replace('/admin', '')),
      );
    const paths = [
      ...views.filter((path) => !/^\/(trees|collections)\//.test(path)),
      ...['', '/blocks', '/seo', '/settings', '/permissions', '/versions', '/usages'].map(
        (tab) => node + tab,
      ),
      ...['/collections/events', '/collections/audiences/new'],
    ];
    expect(paths.length).toBeGreaterThan(25);
    for (const path of paths) {
      await go(path);
      expect(await app.barriers()).toEqual([]);
      expect([path, await app.page.locator('main').getByRole('alert').allInnerTexts()]).toEqual([
        path,
        [],
      ]);
    }
  });

  it("shows the project's own view", async () => {
    await app.press('The shop');
    await app.sees('Open for admin');
  });

  it('gives a declared collection its form, list, filter, batch actions and export', async () => {
    const town = unique('=Town');
    succeeded(
      await api.admin('POST', '/trees/events/nodes', { fields: { name: 'Walk', town, seats: 5 } }),
    );
    await app.press('Events');
    await app.press('New entry');
    await app.field('Name').fill('Fair');
    await app.field('Town').fill(town);
    await app.press('Save');
    await app.sees('Saved.');

    await go('/collections/events');
    await app.press('Filter');
    await app.field('Town is').fill(town);
    await app.press('Apply');
    await app.control('Filter (1)').waitFor();
    await eventually(async () => expect(await app.page.locator('tbody tr').count()).toBe(2));
    await app.page.getByRole('row', { name: 'Fair' }).getByRole('checkbox').check();
    await app.press('Publish');
    await app.page.getByRole('row', { name: /Fair.*Published/ }).waitFor();

    const download = app.page.waitForEvent('download');
    await app.press('Export CSV');
    const lines = readFileSync(await (await download).path(), 'utf8')
      .trim()
      .split('\n');
    expect(lines.slice(1)).toEqual([
      expect.stringContaining(`'${town}`),
      expect.stringContaining(`'${town}`),
    ]);
  });

  it('previews an import, names the line of a fault, and reports', async () => {
    await go('/import');
    await app.field('Into').selectOption(site.key);
    const preview = async (csv: string) => {
      await app.page
        .locator('input[type=file]')
        .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
      await app.press('Preview');
    };
    await preview('id,parent,title\na,,Ash\nb,x,Beech');
    await app.sees(/Line 3/);
    await preview('id,parent,title\na,,Ash\nb,a,Beech');
    await app.sees('2 created');
    expect((await site.admin('GET', '/nodes/b')).status).toBe(404);
    await app.press('Import', app.page.locator('main'));
    await app.sees('Report');
    await app.sees('2 created');
    expect((await site.node({ id: 'b' })).url).toBe('/ash/beech');
  });

  it('opens an entry again as it was saved, and asks before Back discards an edit', async () => {
    const { username, id } = await newUser(api);
    await go(`/users?search=${username}`);
    await app.press(username);
    await app.field('Locked').check();
    await app.press('Save');
    await app.dialog.waitFor({ state: 'hidden' });

    await app.press(username);
    expect(await app.field('Locked').isChecked()).toBe(true);
    await app.field('Full name').fill('Typed');
    await app.page.evaluate('history.back()');
    await app.press('Cancel');
    await app.press('Save');
    await app.dialog.waitFor({ state: 'hidden' });
    expect((await api.admin('GET', `/users/${id}`)).body).toMatchObject({
      locked: true,
      name: 'Typed',
    });
  });

  it("keeps an attribute while another's name is typed that begins like it", async () => {
    const node = await site.page('Sized', undefined, { attributes: { size: 'L' } });
    await go(`/trees/${site.key}/nodes/${node.id}/settings`);
    await app.press('Add entry');
    await app.field('Name', app.group('Entry 2')).pressSequentially('sizes');
    await app.field('Value', app.group('Entry 2')).fill('S, M');
    await app.press('Save');
    await eventually(async () =>
      expect((await site.node(node)).attributes).toEqual({ size: 'L', sizes: 'S, M' }),
    );
  });

  it('makes a role in the matrix, and a user with it', async () => {
    const [role, username] = [unique('Role'), unique('user')];
    await go('/roles/new');
    await app.field('Name').fill(role);
    await app.dialog
      .getByRole('row', { name: 'The shop' })
      .getByRole('checkbox', { name: /view/i })
      .check();
    await app.press('Save');
    await app.dialog.waitFor({ state: 'hidden' });

    await go('/users/new');
    await app.field('Username').fill(username);
    await app.field('Password').fill(PASSWORD);
    await app.press('Add role');
    await app.field('Role').selectOption({ label: role });
    await app.press('Save');
    await app.dialog.waitFor({ state: 'hidden' });

    const { token } = succeeded(await logIn(api, username, PASSWORD));
    const me = await api.get('/admin/api/me', { authorization: `Bearer ${token}` });
    expect(me.text).toContain('"shop":64');
  });
});
