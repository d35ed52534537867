import { MODES, RunningPlatform } from './platform.js';

export const running: RunningPlatform[] = [];

export default async function startShared() {
  try {
    for (const mode of MODES) {
      // The second purge would take pages out of Varnish in the middle of a later test.
      const platform = await RunningPlatform.start(mode, {
        env: { COPPICE_PURGE_AGAIN_SECONDS: '0' },
      });
      running.push(platform);
      process.env[`SHARED_${mode}`] = platform.folder;
    }
  } catch (error) {
    await Promise.all(running.map((platform) => platform.remove()));
    throw error;
  }
}
