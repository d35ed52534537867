import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import type { ImportQuery, JobAnswer } from '#contracts';
import { Config } from '#platform';
import { STEP_BYTES, STEP_NODES, type JobKind, JobRunner } from '../jobs/job-runner.js';
import type { JobDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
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
    actor: string,
    key: string,
    query: ImportQuery,
    file: AsyncIterable<Buffer>,
  ): Promise<JobAnswer> {
    const { tree, locale } = await this.commands.read(key, (snapshot) =>
      Promise.resolve({ tree: snapshot.tree, locale: snapshot.locale(query.locale) }),
    );
    const _id = uuid();
    await this.files.store(_id, file);
    return this.runner.start({ _id, kind: this.name, actor, params: { ...query, locale } }, tree);
  }

  async run(job: JobDoc<Params>): Promise<void> {
    const tree = await this.commands.read(job.tree ?? '', (snapshot) => Promise.resolve(snapshot));
    const rows = await checkFile(await this.files.read(job._id), job.params, {
      limits: this.config.limits,
      typeOf: (key) =>
        key === undefined ? tree.schema.defaultTypeIn(tree.ref, 'child') : requireType(tree, key),
      context: { locale: job.params.locale, tree: tree.tree._id, user: job.actor },
    });
    while (job.done < rows.length) {
      const run = nextRun(rows, job.done);
      await this.runner.step(job, async (edit) => {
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

function nextRun(rows: readonly ImportRow[], from: number): ImportRow[] {
  const run: ImportRow[] = [];
  let bytes = 0;
  for (const row of rows.slice(from, from + STEP_NODES)) {
    run.push(row);
    bytes += row.bytes;
    if (bytes > STEP_BYTES) break;
  }
  return run;
}
