import { readConfig } from '#platform';
import { writeServerFile } from '../server/server-file.js';
import { hostServices } from './host-services.js';
import { type LaunchOptions, isLoopback, launch, untilReady } from './launch.js';
import { SERVICE_NAMES } from './service-names.js';

export function runEmbedded(options: LaunchOptions): Promise<void> {
  return launch(
    options,
    ['mongodb', 'redis'],
    async ({ project, env, token, shutdown, notice }) => {
      // Whoever can reach such a platform is on the machine already.
      env.COPPICE_ALLOW_PRIVATE_TARGETS ||= String(isLoopback(options.host));
      const host = await hostServices(
        SERVICE_NAMES,
        readConfig(env, true),
        project,
        options,
        notice,
      );
      shutdown.add(() => host.close());
      writeServerFile({ url: host.url, token, pid: process.pid });
      await untilReady(host.url);
      return { url: host.url, more: [] };
    },
  );
}
