import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { AccessModel, type Principal } from '#access';
import {
  type ImportOutcome,
  type ImportQuery,
  InvalidInput,
  type JobAnswer,
  NotFound,
  Problem,
  treeKey,
} from '#contracts';
import { Config } from '#platform';
import { Project } from '#project';
import { type AnyFile, TreeFileError, useTreeFile } from '#tree-file';
import { JobFiles } from '../jobs/job-files.js';
import { type JobKind, JobRunner, type Progress } from '../jobs/job-runner.js';
import { referenced } from '../move/move-node.js';
import { ContentStore } from '../store/content-store.js';
import type { JobDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { planBundle } from './bundles/bundle-plan.js';
import { RealmRequests } from './bundles/realm-requests.js';
import { type ImportPlan, LeftOut } from './plan.js';
import { NO_OUTCOMES, rehearse } from './rehearse.js';
import { planRows } from './rows/rows-plan.js';
import { Trial } from './trial.js';
import { wordPressBundle } from './wordpress/wordpress-bundle.js';

/** `tree` is there for a dry run into one that does not exist. */
type Params = ImportQuery & { tree?: string };

@Injectable()
export class ImportJob implements JobKind<Params> {
  readonly name = 'import';

  constructor(
    private readonly runner: JobRunner,
    private readonly commands: TreeCommands,
    private readonly files: JobFiles,
    private readonly store: ContentStore,
    private readonly access: AccessModel,
    private readonly realms: RealmRequests,
    private readonly project: Project,
    private readonly config: Config,
  ) {
    runner.register(this);
  }

  async start(
    actor: Principal,
    key: string,
    query: ImportQuery,
    file: AsyncIterable<Buffer>,
  ): Promise<JobAnswer> {
    const { dryRun, publish } = query;
    const found = await this.commands
      .read(key, actor, (snapshot) => {
        const locale = (dryRun && query.locale) || snapshot.locale(query.locale);
        return Promise.resolve({ tree: snapshot.tree, locale });
      })
      .catch((error: unknown) => {
        if (!dryRun || !(error instanceof NotFound) || !treeKey.safeParse(key).success) throw error;
        return { tree: null, locale: query.locale };
      });
    actor.in(key).requireSomewhere('add', found.locale);
    if (publish) actor.in(key).requireSomewhere('live', found.locale);
    const _id = uuid();
    await this.files.store(_id, file);
    const params = { ...query, locale: found.locale, tree: key };
    const job = await this.runner.start({ _id, kind: this.name, actor, params }, found.tree);
    // An earlier try of the same request has started it.
    if (job.id !== _id) await this.files.remove(_id);
    return job;
  }

  async run(job: JobDoc<Params>): Promise<void> {
    const options = { ...job.params, limits: this.config.limits };
    await this.files
      .onDisk(job._id, (path) => useTreeFile(path, options, (file) => this.import(job, file)))
      .catch((error: unknown) => {
        throw error instanceof TreeFileError ? new InvalidInput([...error.problems]) : error;
      });
  }

  cleanUp(job: JobDoc<Params>): Promise<void> {
    return this.files.remove(job._id);
  }

  private async import(job: JobDoc<Params>, file: AnyFile): Promise<void> {
    const plan = await this.store.database.getClient().withSession(async (session) => {
      const actor = await this.access.resolve(job.by, job.actor);
      const trial = new Trial(this.store, session, this.project, actor, this.config.limits);
      const leftOut = new LeftOut();
      const plan = await this.planOf(job, file, trial, leftOut);
      if (job.total !== null) return plan;

      const { report, changes } = await rehearse(plan, trial, (step) => this.runner.paced(step));
      const { dryRun } = job.params;
      const details = {
        detected: file.detected.summary,
        changes: dryRun ? changes : [],
        leftOut: leftOut.list(),
      };
      await this.runner.note(job, {
        total: plan.size,
        details,
        ...(dryRun && { done: plan.size, report }),
      });
      return plan;
    });
    if (job.params.dryRun) return;
    await plan.prepare?.();
    while (job.done < plan.size)
      await this.runner.step(job, (edit) => write(edit, job, plan), plan.treeOf(job.done));
  }

  private async planOf(
    job: JobDoc<Params>,
    file: AnyFile,
    trial: Trial,
    leftOut: LeftOut,
  ): Promise<ImportPlan> {
    const { params } = job;
    const key = job.tree ?? params.tree ?? '';
    const locale = params.locale ?? 'en';
    if (params.dryRun) {
      const { treeKind: kind = 'site', locales = [locale] } =
        file.kind === 'export' ? file.header : {};
      await trial.suppose(key, { kind, locales });
    }
    const tree = await trial.editOf(key);
    const top = params.parentId && (await referenced(tree, 'parentId', params.parentId)).node._id;
    if (file.kind === 'rows')
      return planRows(file, tree, { ...params, locale }, top ?? tree.rootId);

    const bundle =
      file.kind === 'export' ? file : await wordPressBundle(file, trial, tree, locale, leftOut);
    return planBundle(bundle, { trial, tree, topId: top, leftOut, realms: this.realms });
  }
}

async function write(edit: TreeEdit, job: JobDoc, plan: ImportPlan): Promise<Progress> {
  edit.isImport = true;
  const report: Record<ImportOutcome, number> = { ...NO_OUTCOMES, ...job.report };
  const entries = await plan.take(edit, job.done);
  for (const [n, entry] of entries.entries()) {
    try {
      report[await entry.apply()]++;
    } catch (error) {
      throw error instanceof Problem ? error.at(entry.where) : error;
    }
    if (n % 100 === 99) await setImmediate();
  }
  return { done: job.done + entries.length, total: plan.size, report };
}
