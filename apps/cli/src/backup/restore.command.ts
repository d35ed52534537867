import { Readable } from 'node:stream';
import { Command } from 'commander';
import type { BackedUp, JobAnswer, RestoreAnswer } from '#contracts';
import { useInput } from '../files/input.js';
import {
  AdminClient,
  type ServerOptions,
  withQuery,
  withServerOptions,
} from '../server/admin-client.js';
import { followJob } from '../server/follow-job.js';
import { partOf, verify } from './backup-file.js';

type Options = ServerOptions & { replace?: boolean };

/** Content is last, so that no page is served before its realms and media are there. */
const ORDER: BackedUp[] = ['media', 'trash', 'cache', 'security', 'content'];

export function restoreCommand(): Command {
  const command = new Command('restore')
    .description('load a backup into a running platform that is empty')
    .argument('<file>', 'what coppice backup has written, or - for standard input')
    .option('--replace', 'delete for good whatever the platform holds');
  return withServerOptions(command).action((path: string, options: Options) =>
    useInput(path, (input) => restore(input, options)),
  );
}

async function restore(path: string, { replace, ...server }: Options): Promise<void> {
  const { createdAt, parts } = await verify(path);
  let client = AdminClient.connect(server);
  for (const [service, line] of parts)
    await client.put(`/backup/${service}?check=true`, Buffer.from(`${line}\n`));

  const { revisions } = await client.post<{ revisions: string[] }>(
    withQuery('/backup/content/clear', { replace }),
    {},
  );
  const jobs: string[] = [];
  let token: string | undefined;
  try {
    for (const revision of revisions) await client.untilProjected(revision);
    for (const service of ORDER) {
      const answer = await client.put<RestoreAnswer>(
        `/backup/${service}`,
        Readable.from(partOf(path, service), { objectMode: false }),
      );
      if (answer.token) client = new AdminClient(client.url, (token = answer.token));
      jobs.push(...(answer.jobs ?? []));
    }
  } catch (error) {
    throw new Error(
      `${(error as Error).message}\nThe restore is not finished. Run it again${token ? ` with --token ${token}` : ''}.`,
      {
        cause: error,
      },
    );
  }

  const finished: JobAnswer[] = [];
  for (const id of jobs) finished.push(await followJob(client, id));
  for (const { tree } of finished) await client.untilReadable(tree ?? '');
  const nodes = finished.reduce((sum, { progress }) => sum + progress.done, 0);
  console.log(`Restored the backup of ${createdAt}: ${finished.length} trees with ${nodes} nodes.`);
  console.log('Users, passwords, tokens, webhooks and cache targets are now those of the backup.');
}
