import fc from 'fast-check';
import type { Json, Reply, Site } from './api.js';

export const LOCALES = ['en', 'de'];

interface Version {
  title: string;
  slug: string;
  content: string;
}

interface Translation {
  status: string;
  working: Version;
  live?: Version;
}

export interface ModelNode {
  id: string;
  key: string | null;
  parent?: ModelNode;
  children: ModelNode[];
  visible: boolean;
  deleted: boolean;
  in: Record<string, Translation | undefined>;
}

const command = fc.record({
  kind: fc.constantFrom(
    ...['create', 'create', 'create', 'create', 'save', 'save', 'save', 'move', 'move', 'move'],
    ...['publish', 'publish', 'publish', 'review', 'reject', 'unpublish', 'archive', 'unarchive'],
    ...['hide', 'delete', 'undelete', 'undelete'],
  ),
  node: fc.nat(9999),
  other: fc.nat(9999),
  locale: fc.constantFrom('en', 'en', 'de'),
  // Few slugs, so that they clash and are handed on.
  slug: fc.constantFrom('a', 'b', 'c', 'd', 'é'),
  often: fc.constantFrom(true, true, true, false),
  side: fc.constantFrom('before', 'after', 'into', 'into'),
});

type Command = typeof command extends fc.Arbitrary<infer Value> ? Value : never;

export function randomCommands(seed: number, count: number): Command[] {
  return fc.sample(command, { seed, numRuns: count, unbiased: true });
}

const lineage = (node?: ModelNode): ModelNode[] => (node ? [node, ...lineage(node.parent)] : []);
const inTrash = (node: ModelNode) => lineage(node).some(({ deleted }) => deleted);
const slugsOf = (translation?: Translation) => [translation?.working.slug, translation?.live?.slug];

/** The rules of the design as plainly as they can be written, with nothing of the product. */
export class Model {
  readonly root: ModelNode;
  readonly nodes: ModelNode[] = [];
  /** Who has had each URL. */
  readonly holders = new Map<string, Set<ModelNode>>();
  private counter = 0;

  constructor(private readonly site: Site) {
    const version = { title: 'Home', slug: 'home', content: '' };
    const home = { status: 'published', working: version, live: version };
    this.root = {
      id: site.rootId,
      key: null,
      children: [],
      visible: true,
      deleted: false,
      in: { en: home, de: home },
    };
  }

  isLive(node: ModelNode, locale: string) {
    return lineage(node).every((at) => !at.deleted && at.in[locale]?.live);
  }

  urlOf(node: ModelNode, locale: string): string {
    const slugs = lineage(node)
      .reverse()
      .slice(1)
      .map((at) => at.in[locale]!.live!.slug);
    return `/${[...(locale === 'en' ? [] : [locale]), ...slugs.map(encodeURIComponent)].join('/')}`;
  }

  nested(locale: string, node = this.root): Json {
    const listed = node.children.filter((child) => child.visible && this.isLive(child, locale));
    const { title, slug } = node.in[locale]!.live!;
    const children = listed.map((child) => this.nested(locale, child));
    const { id, key } = node;
    return {
      id,
      key,
      type: 'page',
      title,
      slug,
      url: this.urlOf(node, locale),
      childrenCount: listed.length,
      children,
    };
  }

  /** Sends a command, and throws unless the platform answers with the status that the rules give. */
  async run(step: Command) {
    const { status, send, apply } = this.plan(step);
    const reply = await send();
    if (reply.status !== status) {
      throw new Error(`${JSON.stringify(step)} gave ${reply.status}, not ${status}: ${reply.text}`);
    }
    if (status < 300) apply(reply.body);
    for (const locale of LOCALES) {
      for (const node of this.nodes.filter((each) => this.isLive(each, locale))) {
        const url = this.urlOf(node, locale);
        this.holders.set(url, (this.holders.get(url) ?? new Set()).add(node));
      }
    }
    return status;
  }

  private taken(
    parent: ModelNode,
    locale: string,
    slugs: (string | undefined)[],
    except?: ModelNode,
  ) {
    return parent.children.some(
      (child) =>
        child !== except &&
        !child.deleted &&
        slugsOf(child.in[locale]).some((slug) => slug !== undefined && slugs.includes(slug)),
    );
  }

  private plan(step: Command): {
    status: number;
    send(): Promise<Reply>;
    apply(answer: Json): void;
  } {
    const { site } = this;
    const { kind, locale, slug, often } = step;
    const pool = this.nodes.filter((each) =>
      kind === 'undelete' ? each.deleted : !inTrash(each) || !often,
    );
    const node = pool[step.node % pool.length];
    // Mostly live parents, or little of the tree would ever be seen.
    const eligible = (each: ModelNode) =>
      step.other % 5 ? this.isLive(each, locale) : !inTrash(each);
    const others = [this.root, ...this.nodes.filter(eligible)];
    const other = others[step.other % others.length]!;
    const version = { title: `Title ${++this.counter}`, slug, content: `<p>${this.counter}</p>` };
    const body = { title: version.title, slug, fields: { content: version.content } };
    const query = `locale=${locale}&action=${often ? 'publish' : 'draft'}`;
    const saved = (before?: Translation): Translation =>
      often
        ? { status: 'published', working: version, live: version }
        : {
            status: before?.status === 'pending' ? 'pending' : 'draft',
            working: version,
            live: before?.live,
          };

    if (kind === 'create' || !node) {
      const key = this.counter % 7 === 0 ? `m${this.counter}-menu` : `k${this.counter}`;
      return {
        status: this.taken(other, locale, [slug]) ? 409 : 201,
        send: () => site.admin('POST', `/nodes?${query}`, { ...body, key, parentId: other.id }),
        apply: ({ id }) => {
          const created = {
            id,
            key,
            parent: other,
            children: [],
            visible: true,
            deleted: false,
            in: { [locale]: saved() },
          };
          other.children.push(created);
          this.nodes.push(created);
        },
      };
    }

    const parent = node.parent!;
    const translation = node.in[locale];
    const unless = (refused: boolean, success = 200) =>
      inTrash(node) ? 404 : refused ? 409 : success;
    switch (kind) {
      case 'save':
        return {
          status: unless(
            translation?.status === 'archived' || this.taken(parent, locale, [slug], node),
          ),
          send: () => site.admin('PUT', `/nodes/${node.id}?force=true&${query}`, body),
          apply: () => (node.in[locale] = saved(translation)),
        };
      case 'hide':
        return {
          status: unless(false),
          send: () => site.admin('PUT', `/nodes/${node.id}?force=true`, { visible: !node.visible }),
          apply: () => (node.visible = !node.visible),
        };
      case 'delete':
        return {
          status: unless(false, 204),
          send: () => site.admin('DELETE', `/nodes/${node.id}`),
          apply: () => (node.deleted = true),
        };
      case 'undelete':
        return {
          status:
            inTrash(parent) || this.taken(parent, locale, [translation?.working.slug]) ? 409 : 200,
          send: async () => {
            const reply = await site.try(node, 'undelete', undefined, locale);
            // Which suffix a clashing slug of the other locale gets is the platform's choice.
            for (const at of reply.status === 200 ? LOCALES.filter((each) => node.in[each]) : []) {
              const { working } = node.in[at]!;
              if (!this.taken(parent, at, [working.slug])) continue;
              node.in[at]!.working = { ...working, slug: (await site.node(node, at)).slug };
            }
            return reply;
          },
          apply: () => {
            node.deleted = false;
            for (const each of Object.values(node.in))
              Object.assign(each!, { status: 'draft', live: undefined });
          },
        };
      case 'move': {
        const side = other.parent && other !== node ? step.side : 'into';
        const target = side === 'into' ? other : other.parent!;
        const clash = LOCALES.some((at) => this.taken(target, at, slugsOf(node.in[at]), node));
        return {
          status: unless(lineage(target).includes(node) || clash),
          send: () =>
            site.try(node, 'move', {
              parentId: target.id,
              ...(side !== 'into' && { [side]: other.id }),
            }),
          apply: () => {
            parent.children.splice(parent.children.indexOf(node), 1);
            const at =
              side === 'into'
                ? Infinity
                : target.children.indexOf(other) + Number(side === 'after');
            target.children.splice(at, 0, node);
            node.parent = target;
          },
        };
      }
      default: {
        const status = translation?.status;
        const [allowed, change] = {
          publish: [
            status && status !== 'archived',
            { status: 'published', live: translation?.working },
          ],
          review: [status === 'draft', { status: 'pending' }],
          reject: [status === 'pending', { status: 'draft' }],
          unpublish: [translation?.live, { status: 'draft', live: undefined }],
          archive: [translation?.live, { status: 'archived', live: undefined }],
          unarchive: [status === 'archived', { status: 'draft' }],
        }[kind]!;
        return {
          status: unless(!allowed),
          send: () => site.try(node, kind, undefined, locale),
          apply: () => Object.assign(translation!, change),
        };
      }
    }
  }
}
