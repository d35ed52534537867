import { resolve } from 'node:path';
import { createJiti } from 'jiti';

export default async function startShared() {
  // Jest resolves TypeScript for suites, but not for its set-up.
  const { MODES, RunningPlatform } = await createJiti(import.meta.url).import('./platform.ts');
  const running = (globalThis.sharedPlatforms = []);
  try {
    for (const mode of MODES) {
      // The second purge would take pages out of Varnish in the middle of a later test.
      const platform = await RunningPlatform.start(mode, {
        env: { COPPICE_PURGE_AGAIN_SECONDS: '0' },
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
