import { type JsonObject, Problem, languageTag } from '#contracts';
import {
  type Content,
  HTML_TYPE,
  HookFailed,
  Items,
  type Visit,
  absoluteUrl,
  withSite,
} from '#delivery';
import { isOutage, messageOf } from '#platform';
import type { LiveNode } from '#read-model';
import { markup } from '#templates';
import { headOf } from '../pages/head.js';
import type { Theme } from './theme.js';

/** One rendering for one visitor, in one locale. */
export class View {
  readonly items: Items;
  /** The parameters of the request's URL, as text. */
  readonly query: Record<string, string | undefined>;
  /** Set once it has an ESI include. */
  usesEsi = false;
  /** False where no Varnish will see the HTML, as in a PDF. */
  mayUseEsi = true;
  private shared: Promise<JsonObject> | undefined;
  private outage: unknown;

  constructor(
    readonly theme: Theme,
    readonly visit: Visit,
    readonly locale: string,
    readonly page: LiveNode | null = null,
  ) {
    this.items = new Items(visit, locale, page, markup);
    this.query = Object.fromEntries(
      new URLSearchParams(/\?(.*)/s.exec(visit.request.url ?? '')?.[1]),
    );
  }

  /** The first of these that there is a template for, the site's own before the project's. */
  template(...names: (string | null | undefined)[]): string | undefined {
    return this.theme.twig.find(
      ...names.flatMap((name) => (name ? [`sites/${this.visit.tree}/${name}`, name] : [])),
    );
  }

  /** What every template gets. */
  variables(): Promise<JsonObject> {
    return (this.shared ??= this.makeVariables());
  }

  /** Twing wraps what a function throws, and an outage must not pass for a fault of the template. */
  readonly noteOutage = (error: unknown): never => {
    if (isOutage(error)) this.outage = error;
    throw error;
  };

  /** Throws `HookFailed` if the template is at fault. */
  async render(template: string, variables: JsonObject = {}): Promise<string> {
    const all = { ...(await this.variables()), ...variables };
    try {
      return await this.theme.twig.render(template, all, this);
    } catch (error) {
      if (this.outage) throw this.outage as Problem;
      this.visit.grounds.logger.warn(`The template ${template} has failed: ${messageOf(error)}`);
      this.visit.expiresIn(0);
      throw new HookFailed(`template ${template}`);
    }
  }

  /** What the project's controller for the node's type gives. */
  async controlled(type: string, load: () => Promise<LiveNode | null>): Promise<JsonObject> {
    const { controllers } = this.visit.grounds.project.extensions;
    const node = Object.hasOwn(controllers, type) && (await load());
    if (!node) return {};
    const { hooks } = this.items;
    const given = await hooks.run(`controller "${type}"`, async () =>
      hooks.sendable(
        (await controllers[type]?.(hooks.content(node), hooks.reading, { query: this.query })) ??
          {},
        1,
      ),
    );
    return given as JsonObject;
  }

  answer(html: string, status = 200, isDocument = true): Content {
    const { visit } = this;
    // Text cannot hold "<", so this meets nothing but real links.
    const linked =
      visit.asked.site === undefined
        ? html
        : html.replace(
            /(<a\s[^<>]*?(?<=\s)href=")([^"]*)/g,
            (_, start: string, url: string) =>
              start + withSite(visit, url).replace(/&site=/, '&amp;site='),
          );
    const policy = visit.grounds.project.extensions.contentSecurityPolicy;
    const headers = {
      'x-content-type-options': 'nosniff',
      ...(policy && { 'content-security-policy': policy }),
      ...(this.usesEsi && { 'surrogate-control': 'content="ESI/1.0"' }),
      ...visit.audience.headers(isDocument),
    };
    // Varnish looks for includes only in a body that begins with a tag.
    const body = Buffer.from(
      this.usesEsi && !linked.startsWith('<') ? `<!--esi-->${linked}` : linked,
    );
    return { status, type: HTML_TYPE, body, headers };
  }

  private async makeVariables(): Promise<JsonObject> {
    const { visit, items, locale, page } = this;
    const { hooks } = items;
    const own = Object.entries(visit.grounds.project.extensions.variables).map(
      async ([name, make]) => [
        name,
        await hooks.attempt(`variable "${name}"`, async () =>
          hooks.sendable(await make(hooks.reading), 1),
        ),
      ],
    );
    const [head, ...added] = await Promise.all([headOf(items, page), ...own]);
    const { tree: key, settings, request, asked, visitor } = visit;
    const url = request.url ?? '/';
    return {
      locale,
      language: languageTag(locale),
      head: {
        ...head,
        canonicalUrl:
          head.canonicalUrl ??
          (page?.original?.path ? absoluteUrl(visit, page.original.path, locale) : null),
        alternates: head.alternates.map((each) => ({
          ...each,
          language: languageTag(each.locale),
          absoluteUrl: absoluteUrl(visit, each.url, each.locale),
        })),
      },
      site: {
        key,
        name: head.siteName,
        locales: settings.locales,
        parameter: asked.site === undefined ? null : key,
      },
      request: {
        url,
        path: url.replace(/\?.*/s, ''),
        query: this.query,
        isPreview: visitor.isPreviewing,
      },
      ...(Object.fromEntries(added) as JsonObject),
    };
  }
}
