import type { Browser } from 'playwright-core';
import { PERMISSIONS } from '#contracts';
import { ALL, editorOf, permit } from './support/accounts.js';
import { AdminApp, launchChromium } from './support/admin-app.js';
import { type Site, eventually } from './support/api.js';
import { picture } from './support/own-trees.js';
import { sharedPlatforms } from './support/platform.js';

const MARKUP = `<img src=x onerror=alert(1)>`;

describe.each(sharedPlatforms('embedded'))('editing in the admin ($mode)', ({ api }) => {
  let browser: Browser;
  let site: Site;
  let apps: AdminApp[];

  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser.close());
  beforeEach(async () => {
    site = await api.site();
    apps = [];
  });
  afterEach(async () => {
    for (const { page } of apps) await page.context().close();
    expect(apps.flatMap(({ faults }) => faults)).toEqual([]);
  });

  async function open(node?: { id: string }, username?: string) {
    username ??= (await editorOf(site, ALL, { 'tree:media': ALL, trash: ALL })).user.username;
    const path = `/trees/${site.key}${node ? `/nodes/${node.id}` : ''}`;
    apps.push(await AdminApp.open(browser, api.url, username, path));
    return apps.at(-1)!;
  }
  const served = (...urls: string[]) =>
    eventually(async () => expect((await site.urls()).slice(1)).toEqual(urls));

  it("takes an editor through a day's work", async () => {
    await site.page('Archive');
    const app = await open();
    const { page } = app;

    await app.press('New page');
    await app.field('Type').selectOption('story');
    await app.field('Title').fill('Spring');
    await app.field('Lead').fill('Buds');
    expect(await app.field('Sponsor').count()).toBe(0);
    await app.field('Sponsored').check();
    await app.field('Sponsor').fill('The nursery');
    await app.field('Shade').selectOption('#225533');
    await app.press('Add chapter');
    await app.field('Heading').fill('March');
    await app.press('Add figure');
    await app.press('Choose', app.group('Image'));
    await app.dialog.locator('input[type=file]').setInputFiles({
      name: 'catkins.png',
      mimeType: 'image/png',
      buffer: await picture().png().toBuffer(),
    });
    await app.sees('catkins', app.group('Image'));
    await app.press('Save');
    await app.sees('It was not saved');
    expect(await app.field('Caption').getAttribute('aria-invalid')).toBe('true');
    expect(await app.barriers()).toEqual([]);

    await app.field('Caption').fill('Catkins');
    await app.control('Duplicate', app.group('Chapter 1')).first().click();
    await app.field('Heading', app.group('Chapter 2')).fill('February');
    await app.control('Move up', app.group('Chapter 2')).first().click();
    await app.press('Save');
    await app.row('Spring').waitFor();
    const id = /nodes\/([\w-]+)/.exec(page.url())![1];
    const figures = [{ caption: 'Catkins', image: { id: expect.any(String) } }];
    expect((await site.node({ id })).fields).toMatchObject({
      ...{ lead: 'Buds', sponsor: 'The nursery', shade: '#225533' },
      chapters: ['February', 'March'].map((heading) => ({ heading, figures })),
    });

    await app.press('Preview');
    await app.field('Title').fill(`Spring ${MARKUP}`);
    await page
      .frameLocator('iframe[title=Preview]')
      .getByRole('heading', { name: `Spring ${MARKUP}` })
      .waitFor();
    expect((await site.node({ id })).title).toBe('Spring');
    await app.press('Preview');

    await app.press('Send for review');
    await app.sees('Sent for review.');
    await app.press('Review queue');
    await app.press(`Spring ${MARKUP}`);
    await app.press('Publish', page.locator('header'));
    await served('/archive', '/spring');
    expect((await site.get(`/spring?site=${site.key}`)).text).toContain('Spring &lt;img');

    await app.row(`Spring ${MARKUP}`).dragTo(app.row('Archive'));
    await served('/archive', '/archive/spring');

    await app.more('Move to trash');
    await served('/archive');
    await app.press('Trash');
    await app.press('Restore', page.getByRole('row', { name: 'Spring' }));
    await app.field('Slug', app.dialog).fill('last-spring');
    await app.press('Restore', app.dialog);
    await app.sees('Restored as a draft.');
    expect(await site.node({ id })).toMatchObject({ status: 'draft', url: '/archive/last-spring' });
  });

  it("arranges the tree by keyboard, undoes a deletion, and shows others' changes", async () => {
    const [one] = [await site.page('One'), await site.page('Two')];
    const app = await open();
    const { keyboard } = app.page;
    await app.row('Two').click();
    await keyboard.press('Alt+ArrowUp');
    await served('/two', '/one');
    await app.row('Two').and(app.page.locator('[aria-posinset="1"]')).waitFor();
    await keyboard.press('ArrowDown');
    await keyboard.press('Alt+ArrowRight');
    await served('/two', '/two/one');
    await app.row('One').and(app.page.locator('[aria-level="3"]')).waitFor();

    await keyboard.press('Delete');
    await served('/two');
    await app.press('Undo');
    await served('/two', '/two/one');

    await site.save(one, { title: 'By another' });
    await app.row('By another').waitFor();
  });

  it('holds few rows of a wide branch, and opens at any of them', async () => {
    await site.import(
      ['id,title', ...Array.from({ length: 1000 }, (_, n) => `n${n},Row ${n}`)].join('\n'),
      'shape=flat',
    );
    const app = await open(await site.node({ id: 'n700' }));
    await app.row('Row 700').waitFor();
    await app.page.getByRole('tree').press('End');
    await app.row('Row 999').waitFor();
    expect(await app.page.getByRole('treeitem').count()).toBeLessThan(60);
  });

  it('shows two editors what differs, and loses the text of neither', async () => {
    const node = await site.page('Story', undefined, { type: 'story', fields: { lead: 'Old' } });
    const [first, second] = [await open(node), await open(node)];
    await second.field('Lead').fill('Second');
    await first.field('Lead').fill('First');
    await first.field('Title').fill('Retitled');
    await first.press('Save');
    await first.sees('Saved.');

    await second.press('Save');
    await second.dialog.getByRole('row', { name: 'Lead First Second' }).waitFor();
    expect(await second.barriers()).toEqual([]);
    await second.press('Overwrite with mine');
    await second.sees('Saved.');
    expect(await site.node(node)).toMatchObject({ title: 'Retitled', fields: { lead: 'Second' } });

    await second.field('Lead').fill('Typed');
    await site.save(node, { fields: { lead: 'Theirs' } });
    await second.press('Save');
    await second.press('Reload theirs');
    expect(await second.field('Lead').inputValue()).toBe('Theirs');
    await second.press('Bring them back');
    expect(await second.field('Lead').inputValue()).toBe('Typed');
  });

  it('keeps what is typed through a wrong click, a reload and the end of the session', async () => {
    const node = await site.page('Page');
    const app = await open(node);
    await app.field('Title').fill('Typed');
    await app.press('Media');
    await app.press('Cancel', app.dialog);

    const warnings: string[] = [];
    app.page.on('dialog', (dialog) => (warnings.push(dialog.type()), dialog.accept()));
    await app.page.reload();
    expect([await app.field('Title').inputValue(), warnings]).toEqual(['Typed', ['beforeunload']]);

    await app.page.context().clearCookies();
    await app.page.keyboard.press('Control+s');
    await app.sees('Your session has ended');
    await app.givePassword();
    await app.sees('Saved.');
    expect((await site.node(node)).title).toBe('Typed');
  });

  it('offers a restricted editor only what they may do', async () => {
    const { view, edit } = PERMISSIONS;
    const [own, other, secret] = [
      await site.page('Own'),
      await site.page('Other'),
      await site.draft('Secret'),
    ];
    const { role, user } = await editorOf(site, view);
    await permit(site, own, [role, view | edit]);
    await permit(site, secret, [role, 0]);
    const app = await open(other, user.username);
    const buttons = () => app.page.locator('header').getByRole('button').allInnerTexts();

    await app.row('Own').waitFor();
    expect(await app.row('Secret').count()).toBe(0);
    expect(await app.page.locator('.navigation a').allTextContents()).toEqual([
      'Home',
      'Review queue',
      'Translations',
      'Visits',
      user.username,
    ]);
    expect([await app.field('Title').isDisabled(), await buttons()]).toEqual([
      true,
      ['Preview', ''],
    ]);

    await app.row('Own').click();
    await app.control('Save').waitFor();
    expect(await buttons()).toEqual(['Preview', 'Save', 'Send for review', '']);
    expect(await app.control('Permissions').count()).toBe(0);

    await app.page.goto('/admin/users');
    await app.sees('There is no such view, or it is not for you.');
    const preview = await user.admin(
      'POST',
      `/live-preview/${site.key}/${secret.id}`,
      'changes={}',
      { 'content-type': 'application/x-www-form-urlencoded' },
    );
    expect([preview.status, preview.text.includes('Secret')]).toEqual([404, false]);
  });
});
