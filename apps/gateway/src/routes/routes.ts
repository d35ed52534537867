import { resolve } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Attempts } from '#access';
import {
  InvalidInput,
  type JsonObject,
  NotFound,
  Problem,
  contentQuery,
  decodedSegments,
  parseInput,
} from '#contracts';
import { type Content, type Visit, withSite } from '#delivery';
import { Mailer } from '#platform';
import { Project, type Route, type RouteCall } from '#project';
import type { LiveNode } from '#read-model';
import { sendTemplateMail } from '#templates';
import { Theme } from '../site/theme.js';
import { View } from '../site/view.js';
import { assetAnswer, redirectTo } from './answers.js';
import { UPLOADED_POLICY, entryOf } from './archive.js';
import { type Matched, matchRoute } from './match.js';
import { OwnRequests } from './own-requests.js';
import { Pdfs } from './pdf.js';
import { searchResults } from './search-page.js';
import { JOB_MS, SlowRoutes } from './slow-routes.js';
import { spreadsheetOf } from './spreadsheet.js';

const PATIENCE_MS = 30_000;
const MAX_ROWS = 10_000;

/** One request to one route. */
interface Run {
  view: View;
  route: Route;
  call: RouteCall;
  nodes: LiveNode[];
  /** Runs the project's code. */
  run: <Result>(work: () => Result | PromiseLike<Result>) => Promise<Result>;
  /** Fills in a member of the route that is text or a function. */
  compute: (
    given: NonNullable<Route['template']>,
    escape?: (text: string) => string,
  ) => Promise<string>;
}

/** Answers the routes of the project's configuration. */
@Injectable()
export class Routes implements OnModuleInit {
  private readonly forms: Attempts;

  constructor(
    private readonly theme: Theme,
    private readonly project: Project,
    private readonly own: OwnRequests,
    private readonly pdfs: Pdfs,
    private readonly slow: SlowRoutes,
    private readonly mailer: Mailer,
    redis: Redis,
  ) {
    this.forms = new Attempts(redis, { name: 'form', attempts: 60, seconds: 600 });
  }

  onModuleInit(): void {
    if (!Object.values(this.project.extensions.routes).some(({ job }) => job)) return;
    this.slow.start((visit) => {
      const matched = matchRoute(visit, (visit.request.url ?? '').replace(/\?.*/s, ''));
      if (!matched) throw new NotFound('The route is gone.');
      return this.make(visit, matched, undefined, JOB_MS);
    });
  }

  async answer(
    visit: Visit,
    matched: Matched,
    form: Record<string, string> | undefined,
  ): Promise<Content> {
    const { login, post, job } = matched.route;
    if (login && visit.userName() === null)
      throw refusal(401, 'unauthorized', 'Log in to see this.', { 'www-authenticate': 'Bearer' });
    if (form && !post)
      throw refusal(405, 'method-not-allowed', 'This takes no form.', { allow: 'GET, HEAD' });
    if (form) {
      visit.isPrivate = true;
      await this.forms.take(visit.grounds.config.addressOf(visit.request));
    }
    if (job) return this.slow.answer(visit, matched);
    const content = await this.make(visit, matched, form, PATIENCE_MS);
    return { ...content, headers: { ...visit.audience.headers(false), ...content.headers } };
  }

  private async make(
    visit: Visit,
    matched: Matched,
    form: Record<string, string> | undefined,
    ms: number,
  ): Promise<Content> {
    const context = await this.prepare(visit, matched, form, ms);
    const { view, route, call, run, compute } = context;
    const posted = form && (await run(() => route.post?.(call)));
    if (typeof posted === 'string') return redirectTo(withSite(visit, sameHost(posted)), 303);

    if (route.redirect !== undefined) {
      const url = await compute(route.redirect, (text) =>
        text.split('/').map(encodeURIComponent).join('/'),
      );
      return redirectTo(withSite(visit, sameHost(url)), route.status);
    }
    if (route.asset !== undefined) {
      const asset = await assetAnswer(
        this.theme,
        (await compute(route.asset)).split('/').map(encodeURIComponent).join('/'),
      );
      if (!asset) throw new NotFound('There is no such file.');
      return asset;
    }
    if (route.archive) return this.fromArchive(context, route.archive);
    if (route.spreadsheet) {
      const columns = Object.entries(route.spreadsheet);
      const rows = await run(() =>
        call.items.map((item) => columns.map(([, valueOf]) => valueOf(item))),
      );
      return spreadsheetOf(decodedSegments(visit.request.url ?? '').at(-1) ?? '', [
        columns.map(([heading]) => heading),
        ...rows,
      ]);
    }

    view.mayUseEsi = !route.pdf;
    const html = await this.render(context, posted ?? {});
    if (!route.pdf) return view.answer(html);
    return {
      type: 'application/pdf',
      body: await this.pdfs.print(view, html),
    };
  }

  private async prepare(
    visit: Visit,
    { name, route, locale, params }: Matched,
    form: RouteCall['form'] = {},
    ms: number,
  ): Promise<Run> {
    const view = new View(this.theme, visit, locale);
    const { hooks, lists } = view.items;
    const run: Run['run'] = (work) => hooks.run(`route "${name}"`, work, ms);
    const call: RouteCall = {
      ...{ params, query: view.query, form, items: [], reading: hooks.reading },
      user: () => visit.userName(),
      setGroup: (key) => visit.audience.setGroup(key),
      mail: (message) => {
        visit.isPrivate = true;
        return sendTemplateMail(this.mailer, this.project.folder, message);
      },
    };
    const compute: Run['compute'] = async (given, escape = (text) => text) => {
      const text =
        typeof given === 'string'
          ? given.replace(/:([a-z_]\w*)/gi, (whole, key: string) =>
              Object.hasOwn(params, key) ? escape(params[key] ?? '') : whole,
            )
          : await run(() => given(call));
      if (typeof text !== 'string') throw new NotFound('There is nothing at this path.');
      return text;
    };

    let nodes: LiveNode[] = [];
    if (route.query) {
      const asked = await run(() => route.query?.(call));
      const usual = route.spreadsheet ? { limit: MAX_ROWS } : {};
      // A parameter that does not fit its field, such as a word for a number, finds nothing.
      const listed = await Promise.resolve()
        .then(() => lists.read({ ...usual, ...parseInput(contentQuery, asked) }, 'project'))
        .catch((error: unknown) => {
          throw error instanceof InvalidInput
            ? new NotFound(`There is nothing at this path: ${error.message}`)
            : error;
        });
      nodes = listed.nodes ?? [];
      if (nodes.length === 0) throw new NotFound('There is nothing at this path.');
      call.items = nodes.map((node) => hooks.content(visit.about(node)));
    }
    return { view, route, call, nodes, run, compute };
  }

  private async render(
    { view, route, call, nodes, run, compute }: Run,
    posted: JsonObject,
  ): Promise<string> {
    const named = route.template ?? (route.search && 'search.html.twig');
    const template = named && view.template(await compute(named));
    if (!template) throw new NotFound('There is no template for this.');
    const { hooks } = view.items;
    const [items, found, own] = await Promise.all([
      view.items.all(nodes, 0),
      route.search && searchResults(view, this.own),
      run(async () => hooks.sendable({ ...(await route.variables?.(call)), ...posted }, 1)),
    ]);
    return view.render(template, {
      params: call.params,
      form: call.form,
      items,
      item: items[0],
      ...found,
      ...(own as JsonObject),
    });
  }

  private async fromArchive(
    { view, compute }: Run,
    archive: NonNullable<Route['archive']>,
  ): Promise<Content> {
    const [entry, maxBytes] = [
      await compute(archive.entry),
      view.visit.grounds.config.env.COPPICE_MAX_UPLOAD_BYTES,
    ];
    if ('file' in archive)
      return entryOf(resolve(this.project.folder, archive.file), entry, maxBytes);
    const document = await view.items.document(await compute(archive.media));
    if (!document) throw new NotFound('There is no such archive.');
    const content = await entryOf(
      (await this.own.get(view.visit, document.url)).rawPayload,
      entry,
      maxBytes,
    );
    return {
      ...content,
      headers: { ...content.headers, 'content-security-policy': UPLOADED_POLICY },
    };
  }
}

/** A parameter must not make a path into another host's URL. */
function sameHost(url: string): string {
  return url.replace(/^\/[/\\]+/, '/');
}

function refusal(
  status: number,
  kind: string,
  detail: string,
  headers: Record<string, string>,
): Problem {
  const problem = new Problem(status, kind, detail);
  Object.assign(problem.headers, headers);
  return problem;
}
