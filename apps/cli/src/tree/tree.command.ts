import type { Writable } from 'node:stream';
import { Command, InvalidArgumentError, Option } from 'commander';
import { type ReadOptions, readOptions } from '#contracts';
import { useTreeFile } from '#tree-file';
import { withFlags } from '../files/flags.js';
import { useInput } from '../files/input.js';
import { FORMATS, renderTree, type RenderOptions } from './render-tree.js';
import { writeOutput } from './write-output.js';

export function treeCommand(
  output: Writable = process.stdout,
  notes: Writable = process.stderr,
): Command {
  const command = new Command('tree')
    .description('print the hierarchy in a file; needs no server')
    .argument('<file>', 'the file, or - for standard input')
    .addOption(new Option('--format <format>', 'what to print').choices(FORMATS).default('text'))
    .option('--max-depth <n>', 'deepest level to print; top rows are level 1', parseDepth)
    .option('--group-by <column>', 'with --format options: group them by this column')
    .option('--quiet', 'do not tell on standard error how the file was read');

  return withFlags(command, readOptions).action(
    async (path: string, options: ReadOptions & RenderOptions & { quiet?: boolean }) => {
      if (options.groupBy !== undefined && options.format !== 'options') {
        throw new Error('--group-by needs --format options.');
      }
      await useInput(path, (input) =>
        useTreeFile(input, options, (file) => {
          if (!options.quiet) notes.write(`${file.detected.summary.join('\n')}\n`);
          return writeOutput(renderTree(file, options), output);
        }),
      );
    },
  );
}

function parseDepth(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}
