import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { Command } from 'commander';

export function typesCommand(): Command {
  return new Command('types')
    .description("write the TypeScript types of a project's content, for coppice/client")
    .argument('[dir]', "the project's folder", '.')
    .option('-o, --out <file>', 'write to this file and not to standard output')
    .action(writeTypes);
}

async function writeTypes(folder: string, { out }: { out?: string }): Promise<void> {
  const [{ loadProject }, { typescriptOf }] = await Promise.all([
    import('#project'),
    import('#schema'),
  ]);
  const source = typescriptOf((await loadProject(resolve(folder))).schema);
  if (out === undefined) return void process.stdout.write(source);
  await mkdir(dirname(resolve(out)), { recursive: true });
  await writeFile(out, source);
}
