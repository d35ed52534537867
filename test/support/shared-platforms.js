import { resolve } from 'node:path';
import { createJiti } from 'jiti';

/** Runs `work` while the two platforms that most suites share are up. The cluster's Redis is one too. */
export async function withSharedPlatforms(work) {
  // Jest resolves TypeScript for suites, but not for its runner.
  const jiti = createJiti(import.meta.url);
  const { MODES, PURGE_SECRET, RunningPlatform } = await jiti.import('./platform.ts');
  const servers = new (await jiti.import('./servers.ts')).Servers();
  const { freePort } = await import('../../dist/libs/local-stack/src/index.js');
  const running = [];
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
          ...(mode === 'cluster' && {
            COPPICE_ALLOW_PRIVATE_TARGETS: 'true',
            REDIS_URL: await servers.redisCluster(),
          }),
          COPPICE_PURGE_SECRET: PURGE_SECRET,
          COPPICE_WEBHOOK_TIMEOUT_SECONDS: '2',
          COPPICE_MAX_UPLOAD_BYTES: '3000000',
          COPPICE_MAX_IMAGE_PIXELS: '4000000',
          COPPICE_SMTP_URL: smtp,
          SIGN_ON_PORT: ports.SIGN_ON_PORT,
        },
        args: ['--project', resolve('test/project')],
      });
      running.push(platform);
      process.env[`SHARED_${mode}`] = platform.folder;
    }
    await work();
  } finally {
    await Promise.all(running.map((platform) => platform.remove()));
    await servers.stop();
  }
  const lines = running.flatMap(({ output }) => output.split('\n'));
  if (process.env.SHOW_PLATFORM_LOG) console.log(lines.join('\n'));
  const errors = lines.filter((line) => line.includes('"level":50'));
  if (errors.length > 0) throw new Error(`The platform logged errors:\n${errors.join('\n')}`);
}
