import type { ClientSession } from 'mongoose';
import type { Principal } from '#access';
import { NotFound, type TreeSettings } from '#contracts';
import type { Limits } from '#platform';
import type { Project } from '#project';
import type { ContentStore } from '../store/content-store.js';
import { Rehearsal } from '../store/rehearsal.js';
import { newTree, withRoot } from '../trees/new-tree.js';

/** The trees as an import finds them, in edits that are never written. */
export class Trial {
  private readonly edits = new Map<string, Rehearsal>();

  constructor(
    private readonly store: ContentStore,
    private readonly session: ClientSession,
    private readonly project: Project,
    private readonly actor: Principal,
    private readonly limits: Limits,
  ) {}

  /** Null if there is no such tree. */
  async find(key: string): Promise<Rehearsal | null> {
    const tree = this.edits.has(key) ? null : await this.store.trees.findById(key).lean();
    if (tree && !tree.settings.deleted) this.open(tree);
    return this.edits.get(key) ?? null;
  }

  async editOf(key: string): Promise<Rehearsal> {
    const edit = await this.find(key);
    if (!edit) throw new NotFound(`There is no tree "${key}".`);
    return edit;
  }

  /** For a dry run: as if the tree and its locales had been created, as the command line does. */
  async suppose(
    key: string,
    { kind, locales }: Pick<TreeSettings, 'kind' | 'locales'>,
  ): Promise<void> {
    const settings = { key, kind, locales, fallbacks: {}, hosts: [] };
    const edit = (await this.find(key)) ?? this.open(newTree(settings, null));
    const own = edit.tree.settings;
    own.locales = [...new Set([...own.locales, ...locales])];
    await withRoot(edit);
  }

  private open(tree: Rehearsal['tree']): Rehearsal {
    const { store, session, project, actor, limits } = this;
    const edit = new Rehearsal(store, session, tree, project, actor, limits);
    edit.isImport = true;
    this.edits.set(tree._id, edit);
    return edit;
  }
}
