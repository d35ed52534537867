import type { Writable } from 'node:stream';
import { Command, InvalidArgumentError, Option } from 'commander';
import { readTreeFile, type ReadOptions } from '#tree-file';
import { readInput, withColumnOptions } from './file-arguments.js';
import { FORMATS, renderTree, type RenderOptions } from './render-tree.js';
import { writeOutput } from './write-output.js';

export function treeCommand(output: Writable = process.stdout): Command {
  const command = new Command('tree')
    .description('print the hierarchy in a CSV or JSON file; needs no server')
    .argument('<file>', 'the file, or - for standard input')
    .addOption(new Option('--format <format>', 'what to print').choices(FORMATS).default('text'));

  return withColumnOptions(command)
    .option('--max-depth <n>', 'deepest level to print; top rows are level 1', parseDepth)
    .option('--group-by <column>', 'with --format options: group them by this column')
    .action(async (path: string, options: ReadOptions & RenderOptions) => {
      if (options.groupBy !== undefined && options.format !== 'options') {
        throw new Error('--group-by needs --format options.');
      }
      const file = await readTreeFile(await readInput(path), options);
      await writeOutput(renderTree(file, options), output);
    });
}

function parseDepth(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}
