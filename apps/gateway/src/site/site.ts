import { Injectable } from '@nestjs/common';
import { NotFound, Problem, allHostsOf, hostMatches, mainHostOf } from '#contracts';
import {
  BLOCK_DEPTH,
  type Content,
  RealmRefusal,
  type Visit,
  absoluteUrl,
  hidesBlocks,
  walkBlocks,
} from '#delivery';
import { ERROR_PAGE_KEY, type LiveNode } from '#read-model';
import { findPage } from '../pages/find-page.js';
import { webResponseOf } from '../pages/web-response.js';
import { wordPressPermalink } from '../redirects/redirect-for.js';
import { assetAnswer, redirectTo } from '../routes/answers.js';
import { matchRoute } from '../routes/match.js';
import { Routes } from '../routes/routes.js';
import { read } from './navigation.js';
import { Theme } from './theme.js';
import { View } from './view.js';

const isOwnPath = (url: string): boolean => /^\/(?!\/)[^?#]*$/.test(url);

/** Answers a browser: with an asset, a route, a page, or an error page. */
@Injectable()
export class Site {
  constructor(
    private readonly theme: Theme,
    private readonly routes: Routes,
  ) {}

  async answer(visit: Visit, form?: Record<string, string>): Promise<Content> {
    const [, path = '/', search = ''] = /^([^?]*)(.*)$/s.exec(visit.request.url ?? '') ?? [];
    const asset =
      !form &&
      path.startsWith('/assets/') &&
      (await assetAnswer(this.theme, path.slice('/assets/'.length), search));
    if (asset) return asset;
    const route = matchRoute(visit, path);
    if (!route?.route.host && !form && isOffMainHost(visit))
      return redirectTo(
        absoluteUrl(visit, path.replace(/^\/+/, '/') + search, visit.locale(false)),
        301,
      );

    await visit.audience.listen();
    try {
      if (route) return await this.routes.answer(visit, route, form);
      if (form) throw new NotFound('No route takes a form at this path.');
      return await this.page(visit, path, search);
    } catch (error) {
      if (!(error instanceof Problem) || error.status === 503) throw error;
      if (!route && error instanceof NotFound && path.endsWith('.json'))
        return this.data(visit, path);
      return this.errorPage(visit, error, route?.locale ?? visit.localeAt(path));
    }
  }

  private data(visit: Visit, path: string): Promise<Content> {
    return webResponseOf(visit, { path: path.replace(/(\/index)?\.json$/, '') || '/' });
  }

  async page(visit: Visit, path: string, search: string): Promise<Content> {
    const imported = await wordPressPermalink(visit, search);
    if (imported) return redirectTo(imported, 301);
    const { node, redirect } = await findPage(visit, path, { blocks: BLOCK_DEPTH });
    if (redirect || !node) {
      const { status = 302, location = '/' } = redirect ?? {};
      return redirectTo(isOwnPath(location) ? location + search : location, status);
    }
    const view = new View(this.theme, visit, node.view.locale, node);
    const shown = node.original ?? node;
    const own = visit.typeOf(shown)?.view;
    const template = view.template(
      own && `${own.replace(/(\.html)?(\.twig)?$/, '')}.html.twig`,
      `pages/${shown.type}.html.twig`,
      'pages/default.html.twig',
    );
    const [variables, controlled] = await Promise.all([
      variablesOf(view, node),
      view.controlled(shown.type, () => Promise.resolve(node)),
      view.variables(),
    ]);
    return view.answer(await view.render(template ?? '', { ...variables, ...controlled }));
  }

  private async errorPage(visit: Visit, problem: Problem, locale: string): Promise<Content> {
    const { status, message } = problem;
    // Only these last until something is published.
    if (status !== 404 && status !== 410) visit.isPrivate = true;
    const view = new View(this.theme, visit, locale);
    const node =
      status === 404
        ? await read(view, ERROR_PAGE_KEY, { bodies: true, blocks: BLOCK_DEPTH })
        : undefined;
    const variables = {
      ...(node && (await variablesOf(view, node))),
      error: { status, message },
      realm: problem instanceof RealmRefusal ? problem.realm : null,
    };
    const template = view.template(`errors/${status}.html.twig`, 'errors/error.html.twig') ?? '';
    // The project's layout may be the very thing that has failed.
    const html = await view
      .render(template, variables)
      .catch(() => view.render('@coppice/errors/bare.html.twig', variables));
    const content = view.answer(html, status);
    return { ...content, headers: { ...content.headers, ...problem.headers } };
  }
}

async function variablesOf({ items }: View, node: LiveNode): Promise<object> {
  const [page, blocks] = await Promise.all([items.item(node, 0), walkBlocks(items, node)]);
  const shut =
    hidesBlocks(node) &&
    node.view.clearance.shut(
      [...node.sight.realms, ...(node.original?.sight.realms ?? [])],
      'hide_blocks',
    );
  return { page, item: page, blocks, realm: shut ? { name: shut.name, type: shut.type } : null };
}

function isOffMainHost(visit: Visit): boolean {
  const { settings, origin } = visit;
  if (
    !settings.redirectToMainHost ||
    !allHostsOf(settings).some((host) => hostMatches(host, origin.hostname))
  )
    return false;
  return (mainHostOf(settings, visit.locale(false)) ?? origin.hostname) !== origin.hostname;
}
