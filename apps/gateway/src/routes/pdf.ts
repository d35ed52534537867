import { Injectable } from '@nestjs/common';
import { Semaphore } from 'async-mutex';
import type { HTTPRequest } from 'puppeteer-core';
import which from 'which';
import { Problem, Unavailable } from '#contracts';
import { absoluteUrl } from '#delivery';
import { escapeHtml } from '#hierarchy';
import { Config, Logger, messageOf, withinTime } from '#platform';
import type { View } from '../site/view.js';
import { OwnRequests } from './own-requests.js';

const BROWSERS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
];
/** No request for it leaves the browser. */
const ORIGIN = 'http://site.invalid';
const PATIENCE_MS = 60_000;
const MAX_WAITING = 20;

/** Prints HTML with Chromium, which runs no script and loads only the site's assets and media. */
@Injectable()
export class Pdfs {
  private readonly slots = new Semaphore(2);
  private waiting = 0;

  constructor(
    private readonly own: OwnRequests,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  async print(view: View, html: string): Promise<Buffer> {
    const executablePath = await this.browser();
    if (this.waiting >= MAX_WAITING)
      throw new Unavailable('Too many PDFs are being made. Try again shortly.');
    this.waiting++;
    try {
      return await this.slots.runExclusive(() =>
        this.printWith(executablePath, view, forPaper(view, html)),
      );
    } catch (error) {
      this.logger.warn(`Chromium has failed to make a PDF: ${messageOf(error)}`);
      throw new Problem(
        500,
        'pdf-failed',
        'The browser has failed to make the PDF; the log has the cause.',
      );
    } finally {
      this.waiting--;
    }
  }

  private async browser(): Promise<string> {
    const named = this.config.env.COPPICE_CHROMIUM;
    for (const name of named ? [named] : BROWSERS) {
      const path = await which(name, { nothrow: true });
      if (path) return path;
    }
    throw new Problem(
      501,
      'no-browser',
      'A PDF needs Chromium. Install it, or name it in COPPICE_CHROMIUM.',
    );
  }

  private async printWith(executablePath: string, view: View, html: string): Promise<Buffer> {
    const { launch } = await import('puppeteer-core');
    // Chromium refuses its sandbox as root.
    const args = [
      '--host-resolver-rules=MAP * ~NOTFOUND',
      '--no-proxy-server',
      '--disable-gpu',
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ];
    const browser = await launch({
      executablePath,
      args,
      pipe: true,
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
    try {
      return await withinTime(PATIENCE_MS, async () => {
        const page = await browser.newPage();
        await page.setJavaScriptEnabled(false);
        await page.setRequestInterception(true);
        page.on(
          'request',
          (request) =>
            void this.respond(view, html, request).catch((error: unknown) => {
              // What is missing only for now must not be missing from a cached PDF.
              if (!(error instanceof Problem) || error.status >= 500) view.visit.expiresIn(0);
              return request.abort().catch(() => undefined);
            }),
        );
        await page.goto(`${ORIGIN}/`, { waitUntil: 'load' });
        return Buffer.from(
          await page.pdf({ format: 'a4', preferCSSPageSize: true, printBackground: true }),
        );
      });
    } finally {
      await browser.close();
    }
  }

  private async respond(view: View, html: string, request: HTTPRequest): Promise<void> {
    const { visit } = view;
    const { origin, protocol, pathname, search } = new URL(request.url());
    if (protocol === 'data:') return request.continue();
    if (origin === ORIGIN && pathname === '/')
      return request.respond({ contentType: 'text/html; charset=utf-8', body: html });
    const [isFile, mediaId] = /^\/(?:assets|media\/([\da-f-]{36}))(?:\/|$)/.exec(pathname) ?? [];
    if (![ORIGIN, originOf(view)].includes(origin) || !isFile) return request.abort();
    // Reading it tags the PDF, which is then purged with the file.
    if (mediaId) await view.items.document(mediaId);
    const {
      statusCode: status,
      headers,
      rawPayload: body,
    } = await this.own.get(visit, pathname + search);
    visit.isPrivate ||= String(headers['cache-control']).includes('private');
    return request.respond({
      status,
      body,
      contentType: String(headers['content-type']),
      headers: headers.location ? { location: headers.location } : {},
    });
  }
}

function originOf({ visit, locale }: View): string {
  return absoluteUrl(visit, '/', locale).replace(/^(\w+:\/\/[^/]*).*/s, '$1');
}

/** With every image loaded, and links that work outside the site. */
function forPaper(view: View, html: string): string {
  return html
    .replaceAll(' loading="lazy"', '')
    .replace(
      /<a\s[^<>]*?(?<=\s)href="(?=\/(?!\/))/g,
      (start) => start + escapeHtml(originOf(view)),
    );
}
