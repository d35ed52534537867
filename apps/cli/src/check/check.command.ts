import { resolve } from 'node:path';
import { Command } from 'commander';
import { reportAsJson, reportAsText } from './format-report.js';

interface Options {
  json: boolean;
  details: boolean;
}

export function checkCommand(): Command {
  return new Command('check')
    .description('load a project without any server, and report its types and what is wrong')
    .argument('[dir]', "the project's folder", '.')
    .option('--json', 'print the report as JSON', false)
    .option('--details', "add each type's file and its numbers of sections and blocks", false)
    .action(check);
}

async function check(folder: string, { json, details }: Options): Promise<void> {
  const { checkProject } = await import('#project');
  const report = await checkProject(resolve(folder));
  console.log(json ? reportAsJson(report, details) : reportAsText(report, details));
  if (report.errors.length > 0) process.exitCode = 1;
}
