import { cp, readdir, writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';

const DEMO = fileURLToPath(new URL('../../../../../examples/demo', import.meta.url));

export function initCommand(): Command {
  return new Command('init')
    .description('start a project from the demo site')
    .argument('<dir>', 'a new or empty folder')
    .action(init);
}

async function init(folder: string): Promise<void> {
  const present = await readdir(folder).catch((error: NodeJS.ErrnoException): string[] => {
    if (error.code !== 'ENOENT') throw error;
    return [];
  });
  const [visible] = present.filter((name) => !name.startsWith('.'));
  if (visible) throw new Error(`${folder} is not empty: it holds ${visible}. Name a new folder.`);
  await cp(DEMO, resolve(folder), {
    recursive: true,
    force: false,
    filter: (path) => basename(path) !== '.coppice',
  });
  // The data folder holds the database and its passwords.
  for (const name of ['.gitignore', '.dockerignore'].filter((each) => !present.includes(each)))
    await writeFile(resolve(folder, name), '.coppice\n.env\nnode_modules\n');
  console.log(`The project is in ${folder}. To serve it, run there: coppice start`);
}
