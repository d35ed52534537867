import {
  EXPORT_VERSION,
  type ExportLine,
  Forbidden,
  REDIRECTS_TREE,
  SETTINGS_TREE,
  siteSettingsKey,
} from '#contracts';
import type { Policy } from '#access';
import { ANY_ID } from '../imports/bundles/bundle.js';
import { fieldsPath } from '../redirects/rules.js';
import type { NodeDoc, Place } from '../store/documents.js';
import { TreeSnapshot, isInTrash } from '../store/tree-snapshot.js';
import { walkBranch } from './branch.js';
import { toPortable } from './portable.js';

/** A branch, then what it refers to in collections, and so on. Other pages are only named. */
export class JsonLinesExport {
  private readonly told = new Set<string>();
  private readonly wanted = new Set<string>();
  private readonly trees = new Map<string, TreeSnapshot>();
  private count = 0;

  constructor(
    private readonly main: TreeSnapshot,
    private readonly policy: Policy,
  ) {}

  async *lines(top: NodeDoc): AsyncGenerator<ExportLine> {
    const { main } = this;
    const { _id: tree, settings } = main.tree;
    const { name, kind: treeKind, locales, fallbacks } = settings;
    yield {
      kind: 'coppice-export',
      version: EXPORT_VERSION,
      tree,
      name,
      treeKind,
      locales,
      fallbacks,
    };

    const [parent] = await main.ancestorsOf(top);
    if (parent) yield await this.outside(main, parent);
    for await (const { node, lineage } of walkBranch(main, top)) {
      if (!mayView(main, lineage))
        throw Forbidden.lacking('view', 'on a part of the branch, in some locale');
      yield* this.whole(main, node, node._id === top._id ? lineage.slice(1) : []);
    }

    const all = await main.store.trees
      .find({ 'settings.deleted': false }, null, { session: main.session })
      .lean();
    for (const doc of all) {
      const other = new TreeSnapshot(main.store, main.session, doc, main.project, main.principal);
      this.trees.set(doc.settings.rootId, doc._id === tree ? main : other);
    }
    if (!parent && treeKind === 'site') await this.wantWhatTheSiteOwns();
    yield* this.referred();
    yield { kind: 'end', nodes: this.count };
  }

  private *whole(
    tree: TreeSnapshot,
    node: NodeDoc,
    above: string[],
    isFrame?: true,
  ): Generator<ExportLine> {
    const key = tree.tree._id;
    const portable = toPortable(key, node, tree.tree.settings.locales);
    this.told.add(node._id);
    this.count++;
    yield { ...portable, isFrame };
    for (const id of JSON.stringify(portable.translations).match(ANY_ID) ?? []) this.wanted.add(id);

    const realms = this.policy.realmsIn(key);
    const inherited = above.flatMap((id) => realms.get(id) ?? []).filter(({ inherit }) => inherit);
    for (const { name, behaviour, inherit } of [...(realms.get(node._id) ?? []), ...inherited])
      if (behaviour !== 'none')
        yield { kind: 'realm', tree: key, nodeId: node._id, name, behaviour, inherit };
  }

  private async outside(tree: TreeSnapshot, place: Place): Promise<ExportLine> {
    this.told.add(place._id);
    const found = mayView(tree, tree.lineageOf(place)) ? await tree.find(place._id) : null;
    return {
      kind: 'outside',
      tree: tree.tree._id,
      id: place._id,
      key: found?.node.key ?? null,
      isRoot: place.parentId === null,
    };
  }

  private async wantWhatTheSiteOwns(): Promise<void> {
    const { store, session, rootId, tree } = this.main;
    for (const other of this.trees.values()) {
      const filters: Record<string, () => object> = {
        [SETTINGS_TREE]: () => ({ key: siteSettingsKey(rootId) }),
        [REDIRECTS_TREE]: () => ({ [`${fieldsPath(other)}.site`]: tree._id }),
      };
      const filter = Object.hasOwn(filters, other.tree._id) && filters[other.tree._id]!();
      if (!filter) continue;
      for await (const { _id } of store.nodes.find(
        { ...filter, rootId: other.rootId },
        { session, projection: { _id: 1 } },
      ))
        this.wanted.add(_id);
    }
  }

  /** Each round may want more. */
  private async *referred(): AsyncGenerator<ExportLine> {
    const { store, session } = this.main;
    for (let ids; (ids = [...this.wanted].filter((id) => !this.told.has(id))).length > 0;) {
      const asked = new Set(ids);
      this.wanted.clear();
      for (let from = 0; from < ids.length; from += 1000) {
        const filter = { _id: { $in: ids.slice(from, from + 1000) } };
        for await (const node of store.nodes.find(filter, { session, sort: { position: 1 } })) {
          const tree = this.trees.get(node.rootId);
          if (tree && !this.told.has(node._id)) yield* this.withAncestors(tree, node, asked);
        }
      }
      for (const id of ids) this.wanted.delete(id);
    }
  }

  private async *withAncestors(
    tree: TreeSnapshot,
    node: NodeDoc,
    asked: Set<string>,
  ): AsyncGenerator<ExportLine, void, void> {
    const ancestors = await tree.ancestorsOf(node);
    if (isInTrash({ node, ancestors })) return;
    const path = [node, ...ancestors];
    const isViewable = path.every((place) => mayView(tree, tree.lineageOf(place)));
    if (tree === this.main || tree.ref.kind === 'site' || !isViewable)
      return yield await this.outside(tree, node);
    for (const place of path.reverse().filter(({ _id }) => !this.told.has(_id))) {
      if (place.parentId === null) yield await this.outside(tree, place);
      else {
        const whole = place === node ? node : (await tree.require(place._id)).node;
        yield* this.whole(
          tree,
          whole,
          place.parentId === tree.rootId ? [tree.rootId] : [],
          asked.has(place._id) ? undefined : true,
        );
      }
    }
  }
}

function mayView({ rights, tree }: TreeSnapshot, lineage: string[]): boolean {
  return (
    rights.areUnlimited ||
    tree.settings.locales.every((locale) => rights.can('view', lineage, locale))
  );
}
