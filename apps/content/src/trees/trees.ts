import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { Principal } from '#access';
import {
  type CreateTreeInput,
  Forbidden,
  INTERNAL_TREES,
  InvalidInput,
  Problem,
  SETTINGS_TREE,
  type SiteHosts,
  allHostsOf,
  localeAtHost,
  localeChain,
  mainHostOf,
  type TreeAnswer,
  type TreeSettings,
  type UpdateTreeInput,
  localePrefix,
} from '#contracts';
import { nextStepOf } from '#idempotency';
import { Lifetime, type Repeating } from '#platform';
import { requireMayRoute, requireMayServe } from '../rights/on-tree.js';
import { ContentStore } from '../store/content-store.js';
import type { TreeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { tellTreeGone } from '../trash/trash-events.js';
import { versionsOf } from '../versions/history.js';
import type { Written } from '../written.js';
import { newTree, withRoot } from './new-tree.js';

const FIXED = ['key', 'kind', 'rootId', 'createdAt'] as const;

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
    return this.store.trees.find({ 'settings.deleted': false }).sort('settings.rootId').lean();
  }

  create(actor: Principal, input: CreateTreeInput): Promise<Written<TreeAnswer>> {
    const { key, locales } = input;
    checkFallbacks(input);
    checkLocaleHosts(input);
    if (allHostsOf(input).length > 0) requireMayRoute(actor, locales);
    const open = (found: TreeDoc | null): TreeDoc => {
      if (found && !found.settings.deleted) {
        throw new Problem(409, 'tree-exists', `There is a tree "${key}" already.`);
      }
      return newTree(input, found);
    };
    return this.hostsTurn.runExclusive(() =>
      this.commands.runOn(
        key,
        Principal.trusted(actor.name),
        open,
        async (edit) => {
          await this.requireFreeHosts(edit, allHostsOf(input));
          edit.putSettings(edit.tree.settings, 'create');
          await withRoot(edit);
          return answerOf(edit.tree);
        },
        nextStepOf(actor),
      ),
    );
  }

  update(actor: Principal, key: string, input: UpdateTreeInput): Promise<Written<TreeAnswer>> {
    return this.hostsTurn.runExclusive(() =>
      this.commands.run(
        key,
        Principal.trusted(actor.name),
        async (edit) => {
          actor.in(key).require('edit', [edit.rootId], edit.tree.settings.locales);
          const present = answerOf(edit.tree);
          const fixed = FIXED.find((name) => (input[name] ?? present[name]) !== present[name]);
          if (fixed) throw InvalidInput.at(fixed, 'Cannot be changed');
          const changes = Object.entries(input).filter(([name]) => name !== 'key');
          const settings: TreeSettings = { ...edit.tree.settings, ...Object.fromEntries(changes) };
          checkLocaleHosts(settings);
          if (INTERNAL_TREES.includes(key) && settings.locales[0] !== present.locales[0])
            throw InvalidInput.at(
              'locales',
              `Must begin with ${present.locales[0]} in this built-in tree`,
            );
          checkFallbacks(settings);
          requireMayServe(actor, key, edit.tree.settings, settings);
          await this.requireFreeHosts(edit, allHostsOf(settings));
          await requireFreePrefixes(edit, settings);
          await withRoot(edit, settings);
          edit.putSettings(settings, 'save');
          return answerOf(edit.tree);
        },
        nextStepOf(actor),
      ),
    );
  }

  async delete(actor: Principal, key: string, force: boolean): Promise<Written<void>> {
    const written = await this.commands.run(key, actor, (edit) => {
      const { tree, rights } = edit;
      if (!tree.settings.locales.every((locale) => rights.everywhere('delete', locale)))
        throw Forbidden.lacking('delete', `on a part of the tree "${key}"`);
      if (
        tree.settings.kind === 'collection' &&
        (key === SETTINGS_TREE || edit.schema.collections.has(key))
      ) {
        throw new Problem(
          409,
          'tree-is-declared',
          `"${key}" is built in or declared by the project.`,
        );
      }
      if (tree.nodeCount > 1 && !force) {
        const detail = `"${key}" holds ${tree.nodeCount - 1} nodes. Add force=true to delete them for good.`;
        throw new Problem(409, 'tree-not-empty', detail);
      }
      tellTreeGone(edit);
      tree.retiredRoots = [...tree.retiredRoots, edit.rootId];
      edit.putSettings({ ...tree.settings, deleted: true }, 'delete');
      return Promise.resolve();
    });
    this.sweeper.wake();
    return written;
  }

  private async requireFreeHosts({ tree, session }: TreeEdit, hosts: string[]): Promise<void> {
    if (hosts.length === 0) return;
    const filter = { _id: { $ne: tree._id }, 'settings.deleted': false };
    for (const { _id, settings } of await this.store.trees.find(filter, null, { session }).lean()) {
      const host = allHostsOf(settings).find((taken) => hosts.includes(taken));
      if (host)
        throw new Problem(409, 'host-taken', `The host ${host} belongs to the tree "${_id}".`);
    }
  }

  private async sweep(): Promise<void> {
    const { trees, nodes, versions } = this.store;
    for (const tree of await trees.find({ 'retiredRoots.0': { $exists: true } }).lean()) {
      await nodes.deleteMany({ rootId: { $in: tree.retiredRoots } });
      await versions.deleteMany({ $or: tree.retiredRoots.map((rootId) => versionsOf(rootId)) });
      await trees.updateOne({ _id: tree._id }, { $pullAll: { retiredRoots: tree.retiredRoots } });
    }
  }
}

export function answerOf({ _id: key, settings }: TreeDoc): TreeAnswer {
  const { name, kind, locales, fallbacks, hosts, rootId, createdAt } = settings;
  const { localeHosts = {}, redirectToMainHost = false } = settings;
  return {
    key,
    name,
    kind,
    locales,
    fallbacks,
    hosts,
    localeHosts,
    redirectToMainHost,
    rootId,
    createdAt,
  };
}

function checkLocaleHosts(site: SiteHosts): void {
  for (const [locale, host] of Object.entries(site.localeHosts ?? {})) {
    const refuse = (message: string): Error => InvalidInput.at(`localeHosts.${locale}`, message);
    if (!site.locales.includes(locale)) throw refuse(`The tree has no locale "${locale}"`);
    if (localeAtHost(site, host) !== locale) throw refuse('Is the host of another locale');
    if (!mainHostOf(site)) throw refuse('The default locale needs a host too');
  }
}

function checkFallbacks({ locales, fallbacks }: Pick<TreeSettings, 'locales' | 'fallbacks'>): void {
  for (const [locale, standIn] of Object.entries(fallbacks)) {
    const stranger = [locale, standIn].find((each) => !locales.includes(each));
    if (stranger)
      throw InvalidInput.at(`fallbacks.${locale}`, `The tree has no locale "${stranger}"`);
    if (localeChain(fallbacks, standIn).includes(locale))
      throw InvalidInput.at(`fallbacks.${locale}`, 'Leads back to itself');
  }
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
