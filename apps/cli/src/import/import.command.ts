import { Command } from 'commander';
import { type ImportQuery, readOptions, valueOptions } from '#contracts';
import { withFlags } from '../files/flags.js';
import { useInput } from '../files/input.js';
import { type ServerOptions, withServerOptions } from '../server/admin-client.js';

export type ImportOptions = ServerOptions &
  Omit<ImportQuery, 'parentId'> & { tree: string; parent?: string; uploads?: string };

export function importCommand(): Command {
  const command = new Command('import')
    .description(
      'import a table, an outline, a WordPress export or what coppice export has written',
    )
    .argument('<file>', 'the file, or - for standard input')
    .requiredOption('--tree <key>', 'the tree; a missing one is created as a site')
    .option(
      '--locale <locale>',
      "the locale of the texts; a missing one is added (default: the tree's first)",
    )
    .option('--publish', 'publish the rows instead of saving drafts', false)
    .option('--dry-run', 'show what would change, and change nothing')
    .option('--parent <node>', 'the id or key of the node that the top rows go below')
    .option('--uploads <folder>', "WordPress's wp-content/uploads, for the attachments");
  return withServerOptions(withFlags(withFlags(command, readOptions), valueOptions)).action(
    async (path: string, options: ImportOptions) => {
      const { importFile } = await import('./import-file.js');
      await useInput(path, (input) => importFile(input, options));
    },
  );
}
