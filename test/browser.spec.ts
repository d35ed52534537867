import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, type Page, chromium, devices } from 'playwright-core';
import which from 'which';
import { type Json, eventually, succeeded } from './support/api.js';
import { RunningPlatform, coppice, scratchFolder } from './support/platform.js';
import { startReceiver } from './support/receiver.js';

const MARKUP = `"'><img src=x id=injected onerror=alert(1)></title></script>{{ 7*7 }}`;

describe('a project from `coppice init`, in Chromium', () => {
  const folder = scratchFolder();
  let platform: RunningPlatform;
  let browser: Browser;
  let faults: string[];

  beforeAll(async () => {
    expect(await coppice(folder, ['init', '.'])).toMatchObject({ code: 0 });
    platform = await RunningPlatform.start('embedded', { folder });
    browser = await chromium.launch({
      executablePath: await which('chromium'),
      args: ['--no-proxy-server'],
    });
  });
  afterAll(async () => {
    await browser.close();
    await platform.remove();
  });

  async function open(path: string, device: Json = {}): Promise<Page> {
    const page = await (
      await browser.newContext({ baseURL: platform.api.url, ...device })
    ).newPage();
    faults = [];
    page.on(
      'console',
      (message) =>
        message.type() === 'error' && !/401/.test(message.text()) && faults.push(message.text()),
    );
    page.on('dialog', (dialog) => (faults.push('A script has run'), dialog.dismiss()));
    await page.goto(path);
    return page;
  }
  const heading = (page: Page) => page.locator('h1').textContent();

  it('keeps its data out of git and images, and is not written over', async () => {
    for (const name of ['.gitignore', '.dockerignore'])
      expect(readFileSync(join(folder, name), 'utf8')).toMatch(/^\.coppice$/m);
    expect(await coppice(folder, ['init', '.'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is not empty'),
    });
  });

  it.each([
    ['desktop', {}],
    ['phone', devices['iPhone SE']],
  ])('can be browsed on a %s', async (name, device) => {
    const page = await open('/', device);
    const check = async (label: string) => {
      await page.waitForLoadState();
      expect(
        await page.evaluate(
          'document.documentElement.scrollWidth <= document.documentElement.clientWidth',
        ),
      ).toBe(true);
      await page.waitForFunction(
        "[...document.images].every((image) => image.loading === 'lazy' || image.naturalWidth > 0)",
      );
      if (!process.env.SCREENSHOTS) return;
      mkdirSync(process.env.SCREENSHOTS, { recursive: true });
      await page.screenshot({
        path: join(process.env.SCREENSHOTS, `${name}-${label}.png`),
        fullPage: true,
      });
    };
    await check('home');
    await page.getByRole('link', { name: 'Plan a visit' }).click();
    await check('visit');
    expect([await heading(page), await page.getByText('On your way?').count()]).toEqual([
      'Visit',
      name === 'phone' ? 1 : 0,
    ]);

    await page.getByRole('link', { name: 'Deutsch' }).click();
    await page.getByRole('link', { name: 'Suchen' }).click();
    await page.getByRole('searchbox').fill('hippe');
    await page.keyboard.press('Enter');
    await page.getByText('Eine Seite zu').waitFor();
    await check('search');
    await page.locator('.hits a').click();
    await page.locator('.block-comment .block-comment .block-comment').waitFor();
    await check('article');

    await page.getByRole('link', { name: 'Mitgliederbereich' }).click();
    await page.getByLabel('Passwort').fill('hazel');
    await check('login');
    await page.getByRole('button', { name: 'Anmelden' }).click();
    await page.getByRole('link', { name: 'Brennholz' }).waitFor();
    await page.getByRole('button', { name: 'Abmelden' }).click();
    await page.waitForURL('/de');
    expect((await page.goto('/de/mitglieder'))!.status()).toBe(401);
    expect(faults).toEqual([]);
    await eventually(async () =>
      expect((await platform.api.admin('GET', '/trees/demo/visits')).text).toContain(
        'The first cut',
      ),
    );
  });

  it('keeps markup in any text field as text', async () => {
    const { api } = platform;
    const [site, media, comments] = [
      await api.existing('demo'),
      await api.existing('media'),
      await api.existing('comments'),
    ];
    const seo = { title: MARKUP, description: MARKUP };
    succeeded(await site.admin('PUT', '', { name: MARKUP }));
    await media.save({ id: 'wood' }, { title: MARKUP, fields: { alt: MARKUP } });
    await comments.republish({ id: 'low' }, { title: MARKUP, fields: { text: MARKUP } });
    for (const id of [site.rootId, 'card-trees', 'explore'])
      await site.republish(
        { id },
        { title: MARKUP, ...(id !== 'explore' && { fields: { lead: MARKUP } }) },
      );
    for (const id of ['news', 'first-cut', 'charcoal', 'dormice'])
      await site.republish(
        { id },
        {
          title: `Marked ${MARKUP}`,
          tags: ['coppicing', MARKUP],
          fields: { lead: MARKUP, content: MARKUP, seo },
        },
      );
    for (const tree of [media, comments, site]) await tree.get('/api/search?q=marked');

    const page = await open('/');
    for (const path of [
      '/',
      '/news',
      '/news/the-first-cut',
      '/topics/coppicing',
      '/search?q=marked',
      `/search?q=${encodeURIComponent(MARKUP)}`,
      `/members?a=${MARKUP}`,
    ]) {
      await page.goto(path);
      expect([path, await page.locator('#injected, [onerror]').count()]).toEqual([path, 0]);
      expect(await page.locator('body').innerText()).toContain(MARKUP);
    }
    await page.goto('/news/the-first-cut');
    expect([await page.title(), await page.locator('figure img').getAttribute('alt')]).toEqual([
      MARKUP,
      MARKUP,
    ]);
    expect(faults).not.toContain('A script has run');
  });

  it("shows a changed template at once, and prints a PDF with the site's images and nothing from elsewhere", async () => {
    const outside = await startReceiver();
    try {
      const template = join(folder, 'templates/trails.pdf.twig');
      const added = `<img src="${outside.url}/a"><iframe src="${outside.url}/b"></iframe><link rel="stylesheet" href="${outside.url}/c"><a href="/about">About</a>`;
      writeFileSync(template, readFileSync(template, 'utf8') + added);
      expect((await platform.api.get('/about')).text).not.toContain('Rewritten');
      writeFileSync(join(folder, 'templates/pages/page.html.twig'), 'Rewritten');
      await eventually(async () =>
        expect((await platform.api.get('/about')).text).toBe('Rewritten'),
      );

      const { text, headers } = await platform.api.get('/downloads/trails.pdf');
      expect([headers.get('content-type'), text.slice(0, 5), text.includes('/Width 960')]).toEqual([
        'application/pdf',
        '%PDF-',
        true,
      ]);
      expect(text).toContain(`/URI (${platform.api.url}/about)`);
      expect(outside.requests).toEqual([]);
    } finally {
      outside.stop();
    }
  });
});
