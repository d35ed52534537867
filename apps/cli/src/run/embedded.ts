import { readConfig } from '#platform';
import { AdminClient } from '../server/admin-client.js';
import { writeServerFile } from '../server/server-file.js';
import { hostServices } from './host-services.js';
import { type LaunchOptions, launch, untilReady } from './launch.js';
import { seed } from './seed.js';
import { SERVICE_NAMES } from './service-names.js';

export function runEmbedded(options: LaunchOptions): Promise<void> {
  return launch(options, ['mongodb', 'redis'], async ({ project, env, token, shutdown }) => {
    let setUp = false;
    const host = await hostServices(SERVICE_NAMES, readConfig(env, true), options, () => {
      if (!setUp) throw new Error('Is being set up');
    });
    shutdown.add(() => host.close());
    const { url, notices } = host;
    writeServerFile({ url, token, pid: process.pid });

    const client = new AdminClient(url, token);
    for (const { tree, revision } of await seed(client, project))
      await client.untilReadable(tree, revision);
    setUp = true;
    await untilReady(url);
    return { url, seeded: [], notices };
  });
}
