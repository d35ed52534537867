import { resolve } from 'node:path';
import { createJiti } from 'jiti';

import { freePort } from '../../dist/libs/local-stack/src/index.js';

export default async function startShared() {
  // Jest resolves TypeScript for suites, but not for its set-up.
  const { MODES, RunningPlatform } = await createJiti(import.meta.url).import('./platform.ts');
  const running = (globalThis.sharedPlatforms = []);
  try {
    for (const mode of MODES) {
      // The suites that need a provider of single sign-on, or a mail server, start one there.
      const ports = { SIGN_ON_PORT: await freePort(), SMTP_PORT: await freePort() };
      process.env[`PORTS_${mode}`] = JSON.stringify(ports);
      const smtp = mode === 'cluster' ? `smtp://127.0.0.1:${ports.SMTP_PORT}` : '';
      // The second purge would take pages out of Varnish in the middle of a later test.
      const platform = await RunningPlatform.start(mode, {
        env: {
          COPPICE_PURGE_AGAIN_SECONDS: '0',
          COPPICE_SMTP_URL: smtp,
          SIGN_ON_PORT: ports.SIGN_ON_PORT,
        },
        args: ['--project', resolve('test/project')],
      });
      running.push(platform);
      process.env[`SHARED_${mode}`] = platform.folder;
    }
  } catch (error) {
    await Promise.all(running.map((platform) => platform.remove()));
    throw error;
  }
}
