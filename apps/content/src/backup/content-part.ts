import { Injectable } from '@nestjs/common';
import type { mongo } from 'mongoose';
import { Principal } from '#access';
import { BackupPart } from '#backup';
import { INTERNAL_TREES, Problem, RESTORE_ACTION, formatRevision } from '#contracts';
import { JobRunner } from '../jobs/job-runner.js';
import { ProjectTrees } from '../project/project-trees.js';
import { ContentStore } from '../store/content-store.js';
import type { TreeDoc } from '../store/documents.js';
import { migrations } from '../store/migrations.js';
import { TreeCommands } from '../store/tree-commands.js';
import { tellTreeGone } from '../trash/trash-events.js';
import { Trees } from '../trees/trees.js';

const WHOLE = [
  'trees',
  'nodes',
  'versions',
  'visits',
  'subscribers',
  'handledRequests',
  'uploads.files',
  'uploads.chunks',
  'jobs',
];

/** The event log is not in a backup: each restored tree is told anew, as if it had just been created. */
@Injectable()
export class ContentPart extends BackupPart {
  /** Trees stay deleted and jobs wait until all else is loaded. */
  private waiting = { trees: [] as string[], jobs: [] as string[] };

  constructor(
    private readonly store: ContentStore,
    private readonly commands: TreeCommands,
    private readonly trees: Trees,
    private readonly projectTrees: ProjectTrees,
    private readonly runner: JobRunner,
  ) {
    super(store.database, migrations, Object.fromEntries(WHOLE.map((name) => [name, {}])));
  }

  /** Takes every tree out of service, and returns the revisions from which on they are gone. */
  async deleteTrees(actor: Principal, replace: boolean): Promise<string[]> {
    const all = await this.trees.all();
    const filled = all.filter(({ nodeCount }) => nodeCount > 1).map(({ _id }) => _id);
    if (filled.length > 0 && !replace) {
      const names = filled.sort(
        (a, b) => Number(INTERNAL_TREES.includes(a)) - Number(INTERNAL_TREES.includes(b)),
      );
      const detail = `The platform is not empty: there is content in ${names.join(', ')}. Add --replace to delete it for good.`;
      throw new Problem(409, 'not-empty', detail);
    }
    for (const { _id } of all) {
      await this.commands.run(_id, actor, (edit) => {
        tellTreeGone(edit);
        return Promise.resolve(
          edit.putSettings({ ...edit.tree.settings, deleted: true }, RESTORE_ACTION),
        );
      });
    }
    const gone = await this.store.trees.find({ _id: { $in: all.map(({ _id }) => _id) } }).lean();
    return gone.map(({ _id: tree, revision }) => formatRevision({ tree, revision }));
  }

  /** The documents of trees stay, since revisions must go on rising. */
  override async clear(): Promise<void> {
    if ((await this.trees.all()).length > 0)
      throw new Problem(409, 'not-cleared', 'A tree was created meanwhile. Restore again.');
    this.waiting = { trees: [], jobs: [] };
    for (const name of WHOLE.slice(1)) await this.database.collection(name).deleteMany({});
  }

  override async insert(collection: string, documents: mongo.Document[]): Promise<void> {
    for (const job of collection === 'jobs' ? documents : []) {
      if (job.state !== 'running') continue;
      this.waiting.jobs.push(job._id as string);
      job.state = 'failed';
    }
    if (collection !== 'trees') return super.insert(collection, documents);
    for (const tree of documents as TreeDoc[]) {
      const own = await this.store.trees.findById(tree._id).lean();
      if (!tree.settings.deleted) this.waiting.trees.push(tree._id);
      const counters = {
        revision: Math.max(tree.revision, own?.revision ?? 0),
        trashEvents: Math.max(tree.trashEvents, own?.trashEvents ?? 0),
      };
      const deleted = { ...tree, ...counters, settings: { ...tree.settings, deleted: true } };
      await this.store.trees.replaceOne({ _id: tree._id }, deleted, { upsert: true });
    }
  }

  override async resume({ name }: Principal): Promise<{ jobs: string[] }> {
    const actor = Principal.trusted(name);
    const reborn = (tree: TreeDoc | null): TreeDoc => ({
      ...tree!,
      epoch: tree!.revision + 1,
      settings: { ...tree!.settings, deleted: false },
    });
    const jobs: string[] = [];
    for (const key of this.waiting.trees) {
      const { answer } = await this.commands.runOn(key, actor, reborn, (edit) => {
        edit.putSettings(edit.tree.settings, 'republish');
        return this.runner.start(
          { kind: 'republish', actor, params: null },
          edit.tree,
          edit.session,
        );
      });
      jobs.push(answer.id);
    }
    await this.store.jobs.updateMany(
      { _id: { $in: this.waiting.jobs } },
      { state: 'running', starts: 0 },
    );
    await this.projectTrees.alignCollections();
    this.runner.wake();
    return { jobs };
  }
}
