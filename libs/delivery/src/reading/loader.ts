import { batched } from '#hierarchy';
import type { LiveNode, Query } from '#read-model';
import type { Visit } from '../serving/visit.js';

type Load = (ref: string) => Promise<LiveNode | null>;

const QUERIES = {
  outline: {},
  body: { bodies: true },
  children: { depth: 1, counts: false, bodiesBelow: true },
  blocks: { bodies: true, blocks: 1 },
} satisfies Record<string, Query>;

/** Loads single nodes for one answer. The loads of a turn make one script call for each tree. */
export class Loader {
  private readonly loads = new Map<string, Load>();

  constructor(
    private readonly visit: Visit,
    private readonly locale: string,
  ) {}

  /** By id or key. Null if the visitor cannot see it. */
  node(
    tree: string,
    ref: string,
    what: keyof typeof QUERIES,
    locale = this.locale,
  ): Promise<LiveNode | null> {
    const key = `${tree} ${what} ${locale}`;
    let load = this.loads.get(key);
    if (!load) {
      const loadAll = async (refs: string[]): Promise<(LiveNode | null)[]> => {
        const slice = await this.visit.readerOf(tree, locale)?.read({ ...QUERIES[what], refs });
        return refs.map((each) => slice?.byRef.get(each) ?? null);
      };
      this.loads.set(key, (load = batched(loadAll, { schedule: this.visit.atEndOfTurn })));
    }
    return load(ref);
  }

  /** Those that still can be seen, should any have to be read again. */
  async withBodies(nodes: LiveNode[]): Promise<LiveNode[]> {
    if (nodes.every((node) => node.view.hasBody(node))) return nodes;
    const again = nodes.map(({ view, id }) => this.node(view.tree, id, 'body'));
    return (await Promise.all(again)).filter((node) => node !== null);
  }
}
