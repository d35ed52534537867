import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { Principal } from '#access';
import type { ImportQuery, JobAnswer } from '#contracts';
import { Config } from '#platform';
import { STEP_BYTES, STEP_NODES, type JobKind, JobRunner } from '../jobs/job-runner.js';
import type { JobDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { type ImportRow, checkFile } from './check-file.js';
import { importRows } from './import-rows.js';
import { requireType } from '../fields/node-type.js';
import { JobFiles } from '../jobs/job-files.js';

type Params = ImportQuery & { locale: string };

@Injectable()
export class ImportJob implements JobKind<Params> {
  readonly name = 'import';

  constructor(
    private readonly runner: JobRunner,
    private readonly commands: TreeCommands,
    private readonly files: JobFiles,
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
    const { tree, locale } = await this.commands.read(key, actor, (snapshot) =>
      Promise.resolve({ tree: snapshot.tree, locale: snapshot.locale(query.locale) }),
    );
    actor.in(key).requireSomewhere('add', locale);
    if (query.publish) actor.in(key).requireSomewhere('live', locale);
    const _id = uuid();
    await this.files.store(_id, file);
    return this.runner.start({ _id, kind: this.name, actor, params: { ...query, locale } }, tree);
  }

  async run(job: JobDoc<Params>): Promise<void> {
    const tree = await this.commands.read(
      job.tree ?? '',
      Principal.trusted(job.actor),
      (snapshot) => Promise.resolve(snapshot),
    );
    const rows = await checkFile(await this.files.read(job._id), job.params, {
      limits: this.config.limits,
      typeOf: (key) =>
        key === undefined ? tree.schema.defaultTypeIn(tree.ref, 'child') : requireType(tree, key),
      context: { locale: job.params.locale, tree: tree.tree._id, user: job.actor },
    });
    while (job.done < rows.length) {
      await this.runner.step(job, async (edit) => {
        const run = await withinStep(edit, rows.slice(job.done, job.done + STEP_NODES));
        const report = {
          created: 0,
          updated: 0,
          moved: 0,
          unchanged: 0,
          skipped: 0,
          ...job.report,
        };
        for (const outcome of await importRows(edit, run, job.params)) report[outcome]++;
        return { done: job.done + run.length, total: rows.length, report };
      });
    }
  }

  cleanUp(job: JobDoc<Params>): Promise<void> {
    return this.files.remove(job._id);
  }
}

/** A small row can change a large node, which is then written and told whole. */
async function withinStep(
  { store, session, rootId }: TreeEdit,
  rows: ImportRow[],
): Promise<ImportRow[]> {
  const sizes = await store.nodes
    .aggregate<{ key: string; bytes: number }>(
      [
        { $match: { rootId, key: { $in: rows.map(({ key }) => key) } } },
        { $project: { key: 1, bytes: { $bsonSize: '$$ROOT' } } },
      ],
      { session, batchSize: STEP_NODES },
    )
    .toArray();
  const stored = new Map(sizes.map(({ key, bytes }) => [key, bytes]));
  const run: ImportRow[] = [];
  let bytes = 0;
  for (const row of rows) {
    run.push(row);
    bytes += row.bytes + (stored.get(row.key) ?? 0);
    if (bytes > STEP_BYTES) break;
  }
  return run;
}
