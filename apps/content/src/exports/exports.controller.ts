import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { AccessModel, Actor, NeedsInTree, type Principal } from '#access';
import { Audited } from '#audit';
import { type AdminNodesQuery, type ExportQuery, adminNodesQuery, exportQuery } from '#contracts';
import { Answers } from '#platform';
import { listRows } from '../lists/list-nodes.js';
import { requireOn } from '../rights/on-node.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi } from '../written.js';
import { asDownload, csvLines } from './as-download.js';
import { csvRows } from './csv.js';
import { JsonLinesExport } from './json-lines.js';

@ContentApi('jobs')
@Controller('admin/api/trees/:tree')
export class ExportsController {
  constructor(
    private readonly commands: TreeCommands,
    private readonly access: AccessModel,
  ) {}

  @Get('export')
  @NeedsInTree('view')
  @Audited('tree', 'export')
  @Answers(200, 'Export a tree or a branch as it is at one moment')
  export(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Query({ schema: exportQuery }) query: ExportQuery,
  ): Promise<StreamableFile> {
    return asDownload(`${key}.${query.format}`, (write) =>
      this.commands.read(key, actor, (tree) => write(this.linesOf(tree, query))),
    );
  }

  @Get('list.csv')
  @NeedsInTree('view')
  @Audited('tree', 'export')
  @Answers(200, 'Export every page of a list of nodes, with the columns in fields')
  list(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Query({ schema: adminNodesQuery }) query: AdminNodesQuery,
  ): Promise<StreamableFile> {
    return asDownload(`${key}.csv`, (write) =>
      this.commands.read(key, actor, (tree) => write(csvLines(listRows(tree, query)))),
    );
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
    yield* csvLines(csvRows(tree, top, locale));
  }
}
