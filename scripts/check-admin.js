// Fills the form of a real Sulu template in Chromium, with a block of every type, and saves it.
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { createJiti } from 'jiti';

const jiti = createJiti(import.meta.url);
const { RunningPlatform } = await jiti.import('../test/support/platform.ts');
const { AdminApp, launchChromium } = await jiti.import('../test/support/admin-app.ts');

const platform = await RunningPlatform.start('embedded', {
  args: ['--project', resolve(process.argv[2], 'sulu/agency')],
});
const browser = await launchChromium();
try {
  const site = await platform.api.site();
  const app = await AdminApp.open(
    browser,
    platform.api.url,
    'admin',
    `/trees/${site.key}/new?type=tailwind`,
  );
  const { page } = app;
  await app.field('Title').fill('Landing');

  const typed = [];
  async function fill(block) {
    const inputs = '.mantine-TextInput-input[type=text], textarea, [contenteditable=true]';
    await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    for (const input of await block.locator(inputs).all()) {
      typed.push(`text-${typed.length}-`);
      await input.fill(typed.at(-1));
    }
  }

  const { _embedded } = (await platform.api.admin('GET', '/types')).body;
  const { types } = _embedded.types
    .find(({ key }) => key === 'tailwind')
    .properties.find(({ name }) => name === 'blocks');
  const list = page.locator('[data-field=blocks] [role=group]').first();
  for (const at of types.keys()) {
    await list.locator('> :last-child button').first().click();
    await page.getByRole('menuitem').nth(at).click();
    const block = list.locator('> .block').last();
    await fill(block);
    for (const picker of await block
      .locator(
        '.mantine-InputWrapper-root:has(> div > .mantine-InputWrapper-required) > [role=group] > button',
        { hasText: 'Choose' },
      )
      .all()) {
      await picker.click();
      await app.press('Choose the top level');
    }
    assert.equal(await block.locator('.mantine-JsonInput-root').count(), 0);
    await block.locator('.fold').first().click();
  }
  await app.press('Save');
  await app.sees(/^Saved\.|It was not saved/);
  assert.deepEqual(await page.locator('main [role=alert]').allInnerTexts(), []);

  const { fields } = await site.node({ id: /nodes\/([\w-]+)/.exec(page.url())[1] });
  assert.deepEqual(
    fields.blocks.map(({ type }) => type),
    types.map(({ name }) => name),
  );
  assert.deepEqual(
    typed.filter((text) => !JSON.stringify(fields).includes(text)),
    [],
  );
  assert.deepEqual([...app.faults, ...(await app.barriers())], []);
  console.log(`tailwind.xml: ${types.length} blocks with ${typed.length} texts are saved`);
} finally {
  await browser.close();
  await platform.remove();
}
