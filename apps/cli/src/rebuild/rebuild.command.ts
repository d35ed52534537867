import { Command, Option } from 'commander';
import {
  INTERNAL_TREES,
  type JobAnswer,
  type RebuildAnswer,
  type SearchIndexAnswer,
} from '#contracts';
import { AdminClient, type ServerOptions, withServerOptions } from '../server/admin-client.js';
import { followJob } from '../server/follow-job.js';

interface Options extends ServerOptions {
  tree?: string;
  republish: boolean;
  search: boolean;
}

export function rebuildCommand(): Command {
  const command = new Command('rebuild')
    .description('build the trees in Redis anew from the event log, while they are being served')
    .option('--tree <key>', 'only this tree')
    .option('--republish', 'first send every node from MongoDB to the event log again', false)
    .addOption(
      new Option('--search', 'build the search index anew instead')
        .default(false)
        .conflicts('tree'),
    );
  return withServerOptions(command).action(rebuild);
}

async function rebuild(options: Options): Promise<void> {
  const client = AdminClient.connect(options);
  const selection = { tree: options.tree };

  if (options.republish) {
    const { jobs } = await client.post<{ jobs: JobAnswer[] }>('/republish', selection);
    for (const { id, tree } of jobs) {
      await followJob(client, id, `Republishing ${tree}`);
      if (tree && !INTERNAL_TREES.includes(tree)) await client.untilReadable(tree);
    }
  }

  if (options.search) {
    await client.post('/search-index/rebuild', {});
    await client.follow<SearchIndexAnswer>('/search-index');
    console.log('Rebuilt the search index.');
    return;
  }

  const { id } = await client.post<RebuildAnswer>('/rebuilds', selection);
  const { rebuilt, error } = await client.follow<RebuildAnswer>(`/rebuilds/${id}`);
  if (error !== null) throw new Error(error);
  console.log(
    rebuilt.length > 0 ? `Rebuilt: ${rebuilt.join(', ')}` : 'There is no tree to rebuild.',
  );
}
