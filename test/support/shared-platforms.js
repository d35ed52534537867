import { resolve } from 'node:path';
import { createJiti } from 'jiti';

// Jest resolves TypeScript for suites, but not for its runner.
const jiti = createJiti(import.meta.url);

/** Runs `work` while a platform that suites share is up. The cluster's Redis is a cluster too. */
export async function withSharedPlatform(mode, work) {
  const { PURGE_SECRET, RunningPlatform } = await jiti.import('./platform.ts');
  const { freePort } = await import('../../dist/libs/local-stack/src/index.js');
  const servers = new (await jiti.import('./servers.ts')).Servers();
  // The suites that need a provider of single sign-on, or a mail server, start one there.
  const ports = { SIGN_ON_PORT: await freePort(), SMTP_PORT: await freePort() };
  let platform;
  try {
    platform = await RunningPlatform.start(mode, {
      env: {
        // The second purge would take pages out of Varnish in the middle of a later test.
        COPPICE_PURGE_AGAIN_SECONDS: '0',
        COPPICE_PURGE_SECRET: PURGE_SECRET,
        COPPICE_WEBHOOK_TIMEOUT_SECONDS: '2',
        COPPICE_MAX_UPLOAD_BYTES: '3000000',
        COPPICE_MAX_IMAGE_PIXELS: '4000000',
        SIGN_ON_PORT: ports.SIGN_ON_PORT,
        ...(mode === 'cluster' && {
          COPPICE_ALLOW_PRIVATE_TARGETS: 'true',
          COPPICE_SMTP_URL: `smtp://127.0.0.1:${ports.SMTP_PORT}`,
          REDIS_URL: await servers.redisCluster(),
        }),
      },
      args: ['--project', resolve('test/project')],
    });
    process.env[`PORTS_${mode}`] = JSON.stringify(ports);
    process.env[`SHARED_${mode}`] = platform.folder;
    await work();
  } finally {
    await platform?.remove();
    await servers.stop();
  }
  if (process.env.SHOW_PLATFORM_LOG) console.log(platform.output);
  const errors = platform.output.split('\n').filter((line) => line.includes('"level":50'));
  if (errors.length > 0) throw new Error(`The platform logged errors:\n${errors.join('\n')}`);
}
