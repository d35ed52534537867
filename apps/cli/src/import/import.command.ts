import { Command } from 'commander';
import type { ImportQuery } from '#contracts';
import { readTreeFile } from '#tree-file';
import { AdminClient, type ServerOptions, withServerOptions } from '../server/admin-client.js';
import { followJob } from '../server/follow-job.js';
import { readInput, withColumnOptions } from '../tree/file-arguments.js';
import { startImport, treeExists } from './import-file.js';

type Options = ServerOptions & ImportQuery & { tree: string };

export function importCommand(): Command {
  const command = new Command('import')
    .description('import a CSV or JSON file of rows with ids and parents')
    .argument('<file>', 'the file, or - for standard input')
    .requiredOption('--tree <key>', 'the tree; a missing one is created as a site')
    .option('--locale <locale>', "the locale of the titles (default: the tree's first)")
    .option('--publish', 'publish the rows instead of saving drafts', false);
  return withServerOptions(withColumnOptions(command)).action(importFile);
}

async function importFile(path: string, options: Options): Promise<void> {
  const { tree, locale, publish, idColumn, parentColumn, titleColumn } = options;
  const query = { locale, publish, idColumn, parentColumn, titleColumn };
  const file = await readInput(path);
  const client = AdminClient.connect(options);

  if (!(await treeExists(client, tree))) {
    // Read here first, so that a file that is refused leaves no empty site behind.
    if ((await readTreeFile(file, query)).size === 0) throw new Error('The file has no rows.');
    await client.post('/trees', { key: tree, kind: 'site', locales: [locale ?? 'en'] });
    console.log(`Created the site "${tree}".`);
  }

  const { id } = await startImport(client, tree, file, query);
  const { progress, report } = await followJob(client, id, 'Importing');
  const outcomes = Object.entries(report).filter(([, count]) => count > 0);
  console.log(
    `Imported ${progress.done} rows: ${outcomes.map(([what, n]) => `${n} ${what}`).join(', ')}.`,
  );
  if (!publish) console.log('They are drafts. Import with --publish to serve them.');
  await client.untilReadable(tree);
  if (publish) console.log(`Served at ${client.url}/api/trees/${tree}`);
}
