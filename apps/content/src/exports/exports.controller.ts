import { randomUUID } from 'node:crypto';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, Get, Param, Query, StreamableFile } from '@nestjs/common';
import contentDisposition from 'content-disposition';
import { stringify } from 'csv-stringify/sync';
import { AccessModel, Actor, NeedsInTree, type Principal } from '#access';
import { Audited } from '#audit';
import { type ExportQuery, SAFE_CSV, exportQuery } from '#contracts';
import { Answers } from '#platform';
import { requireOn } from '../rights/on-node.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi } from '../written.js';
import { csvRows } from './csv.js';
import { JsonLinesExport } from './json-lines.js';

const TYPES = { jsonl: 'application/jsonl; charset=utf-8', csv: 'text/csv; charset=utf-8' };
const BATCH_LENGTH = 262_144;

@ContentApi('jobs')
@Controller('admin/api/trees/:tree/export')
export class ExportsController {
  constructor(
    private readonly commands: TreeCommands,
    private readonly access: AccessModel,
  ) {}

  /** It goes through a file, so that a slow reader does not outlast the snapshot, and a failure is an error. */
  @Get()
  @NeedsInTree('view')
  @Audited('tree', 'export')
  @Answers(200, 'Export a tree or a branch as it is at one moment')
  async export(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Query({ schema: exportQuery }) query: ExportQuery,
  ): Promise<StreamableFile> {
    const path = join(tmpdir(), `coppice-export-${randomUUID()}`);
    const file = await open(path, 'wx+', 0o600);
    try {
      await unlink(path);
      await this.commands.read(key, actor, async (tree) => {
        let batch = '';
        for await (const line of this.linesOf(tree, query)) {
          if ((batch += line).length < BATCH_LENGTH) continue;
          await file.appendFile(batch);
          batch = '';
        }
        await file.appendFile(batch);
      });
      return new StreamableFile(file.createReadStream({ start: 0 }), {
        type: TYPES[query.format],
        disposition: contentDisposition(`${key}.${query.format}`),
        length: (await file.stat()).size,
      });
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  private async *linesOf(
    tree: TreeSnapshot,
    { root, format, locale: asked }: ExportQuery,
  ): AsyncGenerator<string> {
    const { node: top } = await tree.require(root ?? tree.rootId);
    if (format === 'jsonl') {
      const lines = new JsonLinesExport(tree, await this.access.requirePolicy()).lines(top);
      for await (const line of lines) yield `${JSON.stringify(line)}\n`;
      return;
    }
    const locale = tree.locale(asked);
    tree.rights.requireSomewhere('view', locale);
    if (root !== undefined) requireOn(tree, top, 'view', [locale]);
    let bom = true;
    for await (const row of csvRows(tree, top, locale)) {
      yield stringify([row], { ...SAFE_CSV, bom });
      bom = false;
    }
  }
}
