import { type JsonObject, type MediaDocument, contentQuery, parseInput } from '#contracts';
import {
  BLOCK_DEPTH,
  absoluteUrl,
  objectIn,
  referenceTo,
  urlInLocale,
  walkBlocks,
} from '#delivery';
import { escapeHtml } from '#hierarchy';
import { type Twig, markup } from '#templates';
import { pathOfRoute } from '../routes/match.js';
import { fieldsOf, renderBlock } from './blocks.js';
import { includeFragment } from './fragments.js';
import { type ImageOptions, imageHtml } from './image.js';
import {
  childrenOf,
  menuOf,
  paginate,
  parentOf,
  placeOf,
  read,
  siblingOf,
  walkerOf,
} from './navigation.js';
import { localDate, translate } from './translate.js';
import type { View } from './view.js';

type Helpers = Record<
  string,
  [parameters: string, call: (view: View, ...args: never[]) => unknown]
>;

const FILTERS: Helpers = {
  children: ['limit', childrenOf],
  parent: ['', parentOf],
  next: ['', (view, node: unknown) => siblingOf(view, node, 'next')],
  previous: ['', (view, node: unknown) => siblingOf(view, node, 'previous')],
  blocks: [
    '',
    async (view, given: unknown) => {
      const node = await read(view, given, { bodies: true, blocks: BLOCK_DEPTH });
      return node ? walkBlocks(view.items, node) : [];
    },
  ],
  trans: ['values', translate],
  local_date: ['style', localDate],
};

const FUNCTIONS: Helpers = {
  node: [
    'ref tree',
    async (view, ref: unknown, tree?: string) => {
      const place = placeOf(view, ref, tree);
      const node = place && (await view.items.loader.node(...place, 'body'));
      return node ? view.items.item(node, 1) : null;
    },
  ],
  list: [
    'query',
    async ({ items }, query: unknown) =>
      items.all(
        (await items.lists.read(parseInput(contentQuery, query), 'project')).nodes ?? [],
        1,
      ),
  ],
  paginate: ['query limit', paginate],
  walker: ['node depth limit', walkerOf],
  menu: ['name depth limit', menuOf],
  breadcrumbs: [
    'node',
    async (view, given: unknown) => {
      const node = given === undefined ? view.page : await read(view, given, {});
      return (node?.ancestors ?? [])
        .filter(({ outline }) => outline.visible)
        .map((each) => referenceTo(view.visit, each));
    },
  ],
  path: ['to params', pathOf],
  url: [
    'to params',
    async (view, to: unknown, params?: JsonObject) => {
      const path = await pathOf(view, to, params);
      return (
        path &&
        absoluteUrl(view.visit, path, (params?._locale as string | undefined) ?? view.locale)
      );
    },
  ],
  asset: [
    'name',
    ({ theme }, name: string) => {
      const asset = theme.assets.get(name);
      if (!asset) throw new Error(`There is no file assets/${name}.`);
      return `/assets/${name.split('/').map(encodeURIComponent).join('/')}?v=${asset.version}`;
    },
  ],
  image: [
    'document options',
    async (
      { items, visit },
      given: MediaDocument | string | undefined,
      options: ImageOptions = {},
    ) => {
      const { imageFormats } = visit.grounds.project.extensions;
      const document = typeof given === 'string' ? await items.document(given) : given;
      return markup(
        imageHtml(document ?? undefined, options, (name) => imageFormats[name]?.fit === 'inside'),
      );
    },
  ],
  setting: [
    'name',
    async ({ items }, name: string) => new Map(Object.entries(await items.settings(1))).get(name),
  ],
  fields: ['item', fieldsOf],
  render_block: [
    'block level',
    async (view, block: unknown, level?: number) => markup(await renderBlock(view, block, level)),
  ],
  render_blocks: [
    'blocks level',
    async (view, blocks: unknown, level?: number) =>
      markup(
        (
          await Promise.all(
            (Array.isArray(blocks) ? blocks : []).map((each) => renderBlock(view, each, level)),
          )
        ).join('\n'),
      ),
  ],
  fragment: [
    'name params',
    async (view, name: string, params?: JsonObject) =>
      markup(await includeFragment(view, name, params)),
  ],
  group: ['', ({ visit }) => visit.audience.group],
  variant: [
    'test',
    ({ visit }, test: string) => new Map(Object.entries(visit.audience.variants)).get(test),
  ],
  user: ['', ({ visit }) => visit.userName()],
  visit_counter: ['', visitCounter],
};

export function addHelpers(twig: Twig<View>): void {
  for (const [helpers, add] of [
    [FILTERS, 'addFilter'],
    [FUNCTIONS, 'addFunction'],
  ] as const) {
    for (const [name, [parameters, call]] of Object.entries(helpers)) {
      twig[add](name, parameters.split(' ').filter(Boolean), (view, ...args) =>
        Promise.resolve()
          .then(() => call(view, ...args))
          .catch(view.noteOutage),
      );
    }
  }
}

/** Of a route by its name, or of a node. Null for one that the visitor cannot see. */
async function pathOf(
  view: View,
  to: unknown,
  { _locale, ...params }: JsonObject = {},
): Promise<string | null> {
  const { visit } = view;
  const locale = (_locale as string | undefined) ?? view.locale;
  const { routes } = visit.grounds.project.extensions;
  const route = typeof to === 'string' && Object.hasOwn(routes, to) ? routes[to] : undefined;
  if (route) return urlInLocale(visit, pathOfRoute(route, visit.settings, locale, params), locale);
  const known = locale === view.locale ? objectIn(to).url : undefined;
  const place =
    known === undefined && visit.settings.locales.includes(locale) ? placeOf(view, to) : undefined;
  const node = place && (await view.items.loader.node(...place, 'outline', locale));
  const url = node ? referenceTo(visit, node).url : (known as string | undefined);
  const search = new URLSearchParams(params as Record<string, string>).toString();
  return url
    ? urlInLocale(visit, url, locale) + (search && (url.includes('?') ? '&' : '?')) + search
    : null;
}

function visitCounter({ visit, page, locale, theme }: View): unknown {
  if (!page || visit.visitor.isPreviewing) return '';
  const hit = JSON.stringify({
    site: visit.tree,
    locale,
    page: page.id,
    variants: visit.audience.variants,
  });
  const src = `/assets/coppice/hit.js?v=${theme.assets.get('coppice/hit.js')?.version}`;
  return markup(`<script defer src="${src}" data-hit="${escapeHtml(hit)}"></script>`);
}
