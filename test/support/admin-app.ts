import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { type Browser, type Locator, type Page, chromium } from 'playwright-core';
import which from 'which';
import { fromElsewhere } from './accounts.js';
import { type Json, eventually } from './api.js';
import { PASSWORD } from './platform.js';

export async function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: await which('chromium'), args: ['--no-proxy-server'] });
}

/** The admin as one person has it open. */
export class AdminApp {
  /** Errors of scripts, breaches of the policy, and requests to other hosts. */
  readonly faults: string[] = [];

  private constructor(readonly page: Page) {}

  static async open(
    browser: Browser,
    baseURL: string,
    username: string,
    path = '',
  ): Promise<AdminApp> {
    const context = await browser.newContext({
      baseURL,
      viewport: { width: 1440, height: 900 },
      reducedMotion: 'reduce',
      extraHTTPHeaders: fromElsewhere(),
    });
    const app = new AdminApp(await context.newPage());
    const { page, faults } = app;
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error' && !/status of 4/.test(message.text()))
        faults.push(message.text());
    });
    page.on(
      'request',
      (request) => request.url().startsWith(baseURL) || faults.push(request.url()),
    );
    await page.goto(`/admin${path}`);
    await app.field('Name or mail address').fill(username);
    await app.givePassword();
    await page.getByRole('navigation', { name: 'Main' }).waitFor();
    return app;
  }

  async givePassword(): Promise<void> {
    await this.field('Password').fill(PASSWORD);
    await this.press('Log in');
  }

  field(label: string, within: Page | Locator = this.page): Locator {
    return within
      .getByLabel(new RegExp(`^${label}( \\*)?$`))
      .and(this.page.locator('input, textarea, select'));
  }

  group(name: string, within: Page | Locator = this.page): Locator {
    return within.getByRole('group', { name, exact: true });
  }

  row(name: string): Locator {
    return this.page.getByRole('treeitem', { name, exact: true });
  }

  get dialog(): Locator {
    return this.page.getByRole('dialog').last();
  }

  /** A button, a link or an item of a menu. */
  control(name: string, within: Page | Locator = this.page): Locator {
    const [button, link, item] = (['button', 'link', 'menuitem'] as const).map((role) =>
      within.getByRole(role, { name, exact: true }),
    );
    return button.or(link).or(item);
  }

  press(name: string, within?: Locator): Promise<void> {
    return this.control(name, within).last().click();
  }

  async more(name: string): Promise<void> {
    await this.press('More actions');
    await this.press(name);
  }

  sees(text: string | RegExp, within: Page | Locator = this.page): Promise<void> {
    return within.getByText(text).first().waitFor();
  }

  /** What axe finds serious, once the view has loaded. */
  async barriers(): Promise<string[]> {
    const { page } = this;
    await page.locator('h1').first().waitFor();
    const isStill = `!document.querySelector('[aria-busy=true]') && document.getAnimations().every((each) => each.playState !== 'running')`;
    await eventually(async () => assert(await page.evaluate(isStill), 'The view is still loading'));
    if (!(await page.evaluate('"axe" in window')))
      await page.evaluate(readFileSync('node_modules/axe-core/axe.min.js', 'utf8'));
    const { violations }: Json = await page.evaluate(
      'axe.run({ iframes: false, resultTypes: ["violations"] })',
    );
    return violations
      .filter(({ impact }: Json) => ['serious', 'critical'].includes(impact))
      .map(
        ({ id, nodes }: Json) =>
          `${page.url()}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`,
      );
  }
}
