import {
  type ContentQuery,
  INTERNAL_TREES,
  MEDIA_TREE,
  type Paging,
  Problem,
  offsetOf,
} from '#contracts';
import type { QueryHook } from '#project';
import { type Listed, listNodes } from '#read-model';
import type { Visit } from '../serving/visit.js';
import type { Loader } from './loader.js';
import { toListing } from './to-listing.js';

export type Source = Parameters<QueryHook>[2];

export type Amend = (
  query: ContentQuery & { tree: string },
  source: Source,
) => Promise<ContentQuery>;

const MAX_LISTS = 1000;

/** The lists of one answer. Equal ones are read once. */
export class Lists {
  private readonly asked = new Map<string, Promise<Listed>>();

  constructor(
    private readonly visit: Visit,
    private readonly locale: string,
    private readonly loader: Loader,
    private readonly amend: Amend,
  ) {}

  /** The nodes have their bodies. With no source, the project's query hooks are not asked. */
  async read(given: ContentQuery, source: Source | null, withTotal = false): Promise<Listed> {
    const own = { ...given, tree: given.tree ?? this.visit.tree };
    const query = source ? { tree: own.tree, ...(await this.amend(own, source)) } : own;
    const key = JSON.stringify([query, withTotal]);
    let listed = this.asked.get(key);
    if (!listed) {
      if (this.asked.size >= MAX_LISTS)
        throw new Problem(
          422,
          'limit-exceeded',
          `The answer would hold over ${MAX_LISTS} lists; ask for fewer nodes.`,
        );
      this.asked.set(key, (listed = this.list(query.tree ?? own.tree, query, withTotal)));
    }
    return listed;
  }

  /** One page for the API. A hook may change its size, and the pages then go by that. */
  async page(
    given: ContentQuery,
    asked: Paging,
    withTotal: boolean,
  ): Promise<Listed & { paging: Paging }> {
    const own = { ...given, tree: this.visit.tree, offset: offsetOf(asked), limit: asked.limit };
    const amended = await this.amend(own, 'api');
    const paging = { page: asked.page, limit: amended.limit || asked.limit };
    const offset = amended.offset === own.offset ? offsetOf(paging) : amended.offset;
    return { ...(await this.read({ ...amended, offset }, null, withTotal)), paging };
  }

  private async list(tree: string, query: ContentQuery, withTotal: boolean): Promise<Listed> {
    const { visit } = this;
    const reader =
      INTERNAL_TREES.includes(tree) && tree !== MEDIA_TREE
        ? null
        : visit.readerOf(tree, this.locale);
    const kind = visit.kindOf(tree);
    if (!reader || !kind) return { nodes: null, total: null };
    const types = visit.grounds.project.schema.typesIn({ key: tree, kind });
    const listed = await listNodes(reader, { ...toListing(visit, types, query), withTotal });
    return { ...listed, nodes: listed.nodes && (await this.loader.withBodies(listed.nodes)) };
  }
}
