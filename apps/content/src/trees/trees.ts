import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { v7 as uuid } from 'uuid';
import {
  type CreateTreeInput,
  Problem,
  type TreeAnswer,
  type TreeSettings,
  type UpdateTreeInput,
  localePrefix,
} from '#contracts';
import { Lifetime, type Repeating } from '#platform';
import { blankNode } from '../nodes/new-node.js';
import { withChanges } from '../nodes/with-changes.js';
import { ContentStore } from '../store/content-store.js';
import type { NodeDoc, TreeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { withAction } from '../workflow/with-action.js';
import type { Written } from '../written.js';

@Injectable()
export class Trees {
  /** Hosts are checked across trees, which the trees' own locks do not cover. */
  private readonly hostsTurn = new Mutex();
  private readonly sweeper: Repeating;

  constructor(
    private readonly store: ContentStore,
    private readonly commands: TreeCommands,
    lifetime: Lifetime,
  ) {
    this.sweeper = lifetime.repeat('Removing deleted trees', 600_000, () => this.sweep());
  }

  async all(): Promise<TreeDoc[]> {
    return this.store.trees.find({ 'settings.deleted': false }).sort('settings.createdAt').lean();
  }

  create(actor: string, input: CreateTreeInput): Promise<Written<TreeAnswer>> {
    const { key, name = key, kind, locales, hosts } = input;
    const open = (found: TreeDoc | null): TreeDoc => {
      if (found && !found.settings.deleted) {
        throw new Problem(409, 'tree-exists', `There is a tree "${key}" already.`);
      }
      const createdAt = new Date().toISOString();
      const settings = { name, kind, locales, hosts, rootId: uuid(), createdAt, deleted: false };
      const { revision = 0, retiredRoots = [] } = found ?? {};
      return { _id: key, settings, epoch: revision + 1, revision, nodeCount: 0, retiredRoots };
    };
    return this.hostsTurn.runExclusive(() =>
      this.commands.runOn(key, actor, open, async (edit) => {
        await this.requireFreeHosts(edit, hosts);
        edit.putSettings(edit.tree.settings, 'create');
        edit.put(
          null,
          await inEveryLocale(edit, blankNode(edit, edit.rootId), locales, name),
          'publish',
        );
        return answerOf(edit.tree);
      }),
    );
  }

  update(actor: string, key: string, input: UpdateTreeInput): Promise<Written<TreeAnswer>> {
    return this.hostsTurn.runExclusive(() =>
      this.commands.run(key, actor, async (edit) => {
        const settings = { ...edit.tree.settings, ...input };
        await this.requireFreeHosts(edit, settings.hosts);
        await requireFreePrefixes(edit, settings);
        const { node: root } = await edit.require(edit.rootId);
        const translated = await inEveryLocale(edit, root, settings.locales, settings.name);
        if (translated !== root) edit.put(root, translated, 'publish');
        edit.putSettings(settings, 'save');
        return answerOf(edit.tree);
      }),
    );
  }

  async delete(actor: string, key: string, force: boolean): Promise<Written<void>> {
    const written = await this.commands.run(key, actor, (edit) => {
      const { tree } = edit;
      if (tree.nodeCount > 1 && !force) {
        const detail = `"${key}" holds ${tree.nodeCount - 1} nodes. Add force=true to delete them for good.`;
        throw new Problem(409, 'tree-not-empty', detail);
      }
      tree.retiredRoots = [...tree.retiredRoots, edit.rootId];
      edit.putSettings({ ...tree.settings, deleted: true }, 'delete');
      return Promise.resolve();
    });
    this.sweeper.wake();
    return written;
  }

  private async requireFreeHosts({ tree, session }: TreeEdit, hosts: string[]): Promise<void> {
    if (hosts.length === 0) return;
    const filter = {
      _id: { $ne: tree._id },
      'settings.deleted': false,
      'settings.hosts': { $in: hosts },
    };
    const other = await this.store.trees.findOne(filter, null, { session }).lean();
    if (!other) return;
    const host = hosts.find((candidate) => other.settings.hosts.includes(candidate));
    throw new Problem(409, 'host-taken', `The host ${host} belongs to the tree "${other._id}".`);
  }

  private async sweep(): Promise<void> {
    const { trees, nodes } = this.store;
    for (const tree of await trees.find({ 'retiredRoots.0': { $exists: true } }).lean()) {
      await nodes.deleteMany({ rootId: { $in: tree.retiredRoots } });
      await trees.updateOne({ _id: tree._id }, { $pullAll: { retiredRoots: tree.retiredRoots } });
    }
  }
}

export function answerOf({ _id: key, settings }: TreeDoc): TreeAnswer {
  const { name, kind, locales, hosts, rootId, createdAt } = settings;
  return { key, name, kind, locales, hosts, rootId, createdAt };
}

/** The root is born published, in each locale that the tree has or gains. */
async function inEveryLocale(
  edit: TreeEdit,
  root: NodeDoc,
  locales: string[],
  title: string,
): Promise<NodeDoc> {
  for (const locale of locales.filter((at) => !(at in root.translations))) {
    root = withAction(edit, await withChanges(edit, root, locale, { title }), locale, 'publish');
  }
  return root;
}

/** A top page with the slug `de` could not be told from the German home page. */
async function requireFreePrefixes(edit: TreeEdit, settings: TreeSettings): Promise<void> {
  const [first, ...prefixed] = settings.locales;
  if (settings.kind !== 'site' || first === undefined) return;
  for (const locale of prefixed) {
    const holder = await edit.slugs.holderOf(edit.rootId, first, localePrefix(locale));
    if (!holder) continue;
    const detail = `The node ${holder} has the URL /${localePrefix(locale)}, which ${locale} would need.`;
    throw new Problem(409, 'slug-taken', detail);
  }
}
