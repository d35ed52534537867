import { type Page, chromium } from 'playwright-core';
import which from 'which';
import type { Finding } from './finding.js';
import { atMost, median } from './measure.js';
import type { Platform } from './platform.js';

const ROUNDS = 11;

/** Timed in the page, from the click until the children are painted. */
const OPEN_PARENT = `new Promise((done) => {
  const start = performance.now();
  document.querySelector('[aria-label="Page 0"] .twisty').click();
  const look = () => document.querySelector('[role=treeitem][aria-label="Page 10"]')
    ? setTimeout(() => done(performance.now() - start))
    : requestAnimationFrame(look);
  look();
})`;

const SCRIPT_BYTES = `performance.getEntriesByType('resource')
  .filter(({ name }) => name.endsWith('.js'))
  .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)`;

export async function* benchAdmin(platform: Platform): AsyncGenerator<Finding> {
  await platform.plant('few', 51, 50);
  await platform.plant('many', 50_000, 50_000);
  const browser = await chromium.launch({
    executablePath: await which('chromium'),
    args: ['--no-proxy-server'],
  });
  // A new page each time, so that nothing is cached or unfolded.
  async function load(tree: string): Promise<Page> {
    const extraHTTPHeaders = { authorization: `Bearer ${platform.token}` };
    const page = await browser.newPage({
      extraHTTPHeaders,
      viewport: { width: 1440, height: 900 },
    });
    await page.goto(`${platform.url}/admin/trees/${tree}`);
    await page.getByRole('treeitem', { name: 'Page 0' }).waitFor();
    await page.getByRole('table').waitFor();
    return page;
  }

  try {
    const times = { few: [] as number[], many: [] as number[] };
    let [rows, bytes] = [0, 0];
    for (let round = 0; round < ROUNDS; round++) {
      for (const tree of ['few', 'many'] as const) {
        const page = await load(tree);
        bytes = await page.evaluate<number>(SCRIPT_BYTES);
        times[tree].push(await page.evaluate<number>(OPEN_PARENT));
        await page.getByRole('tree').press('End');
        await page
          .getByRole('treeitem', { name: tree === 'few' ? 'Page 50' : 'Page 49999' })
          .waitFor();
        rows = Math.max(rows, await page.getByRole('treeitem').count());
        await page.close();
      }
    }
    yield atMost(
      'Opening a parent of 50,000, against one of 50',
      median(times.many),
      median(times.few),
      2,
    );
    yield { work: 'Rows in the DOM', measured: `${rows}`, target: 'at most 100', met: rows <= 100 };
    yield {
      work: 'Compressed script of the first load',
      measured: `${Math.round(bytes / 1000)} kB`,
      target: 'under 400 kB',
      met: bytes < 400_000,
    };
  } finally {
    await browser.close();
  }
}
