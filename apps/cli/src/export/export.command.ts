import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { type ExportLine, type ExportQuery, MEDIA_TREE, fileUrl, storedFile } from '#contracts';
import { inScratchFolder } from '../files/input.js';
import { linesOf } from '../files/lines.js';
import { saveFile } from '../files/save-file.js';
import {
  AdminClient,
  type ServerOptions,
  withQuery,
  withServerOptions,
} from '../server/admin-client.js';

type Options = ServerOptions & Partial<ExportQuery> & { tree: string };

export function exportCommand(): Command {
  const command = new Command('export')
    .description('write a tree or a branch to a file that coppice import reads')
    .argument('[file]', 'the file, or - for standard output', '-')
    .requiredOption('--tree <key>', 'the tree')
    .option('--root <node>', 'the id or key of the top of a branch')
    .addOption(
      new Option('--format <format>', 'default: csv for a .csv file, else jsonl').choices([
        'jsonl',
        'csv',
      ]),
    )
    .option('--locale <locale>', "for CSV, which has one (default: the tree's first)");
  return withServerOptions(command).action(exportTree);
}

async function exportTree(path: string, options: Options): Promise<void> {
  const { tree, root, locale, format = /\.csv$/i.test(path) ? 'csv' : 'jsonl' } = options;
  if (locale !== undefined && format !== 'csv')
    throw new Error('--locale is for CSV. JSON Lines hold every locale.');
  const client = AdminClient.connect(options);
  const route = withQuery(`/admin/api/trees/${encodeURIComponent(tree)}/export`, {
    root,
    format,
    locale,
  });
  if (format === 'csv') await saveFile(path, await client.download(route));
  else {
    await inScratchFolder(async (folder) => {
      const nodes = join(folder, 'nodes.jsonl');
      await saveFile(nodes, await client.download(route));
      await client.untilReadable(MEDIA_TREE).catch(() => undefined);
      await saveFile(path, withBytes(client, linesOf(createReadStream(nodes))));
    });
  }
  if (path !== '-') console.log(`Exported "${tree}" to ${path}.`);
  if (format === 'csv')
    console.error('CSV has drafts and protected pages, and does not say which they are.');
}

/** The bytes of a file are another service's, and follow its node. */
async function* withBytes(
  client: AdminClient,
  lines: AsyncIterable<string>,
): AsyncGenerator<string> {
  for await (const text of lines) {
    yield `${text}\n`;
    const line =
      text.startsWith(`{"kind":"node","tree":"${MEDIA_TREE}"`) && (JSON.parse(text) as ExportLine);
    if (!line || line.kind !== 'node') continue;
    const file = storedFile.safeParse(
      Object.values(line.translations)[0]?.working.fields.file,
    ).data;
    if (!file) continue;
    for await (const chunk of await client.download(fileUrl(line.id, file))) {
      const bytes: ExportLine = {
        kind: 'bytes',
        id: line.id,
        base64: (chunk as Buffer).toString('base64'),
      };
      yield `${JSON.stringify(bytes)}\n`;
    }
  }
}
