import { Command } from 'commander';
import type { ImportQuery } from '#contracts';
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

  const isNew = !(await treeExists(client, tree));
  if (isNew) {
    await client.post('/trees', { key: tree, kind: 'site', locales: [locale ?? 'en'] });
  }
  const { progress, report } = await startImport(client, tree, file, query)
    .then(({ id }) => followJob(client, id, 'Importing'))
    .catch(async (error: unknown) => {
      // A refused file leaves no empty site. One that holds rows is not deleted without force.
      if (isNew) await client.delete(`/trees/${tree}`).catch(() => undefined);
      throw error;
    });
  if (isNew) console.log(`Created the site "${tree}".`);
  const outcomes = Object.entries(report).filter(([, count]) => count > 0);
  console.log(
    `Imported ${progress.done} rows: ${outcomes.map(([what, n]) => `${n} ${what}`).join(', ')}.`,
  );
  if (report.skipped) console.log('Skipped: what editors have deleted, withdrawn or drafted.');
  if (!publish)
    console.log('New titles and fields are drafts. Import with --publish to serve them.');
  if (!publish && (report.moved || report.updated))
    console.log('Moves, visibility and attributes apply at once.');
  await client.untilReadable(tree);
  if (publish) console.log(`Served at ${client.url}/api/trees/${tree}`);
}
