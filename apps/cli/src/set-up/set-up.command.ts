import { resolve } from 'node:path';
import { Command } from 'commander';
import { AdminClient, type ServerOptions, withServerOptions } from '../server/admin-client.js';
import { runSetUp } from './set-up.js';

export function setUpCommand(): Command {
  const command = new Command('set-up')
    .description("call the project's setUp on a running platform, which `serve` does not")
    .option('--project <folder>', 'the folder with coppice.config.ts', '.');
  return withServerOptions(command).action(async (options: ServerOptions & { project: string }) => {
    const client = AdminClient.connect(options);
    const project = await (await import('#project')).loadProject(resolve(options.project));
    if (!project.extensions.setUp)
      throw new Error(`The project in ${options.project} has no setUp.`);
    for (const { key } of project.trees) await client.untilReadable(key);
    await runSetUp(project, client);
    console.log('The project is set up.');
  });
}
