import { freePort } from '#local-stack';
import { readConfig, requireRealSecrets, urlOf } from '#platform';
import { writeServerFile } from '../server/server-file.js';
import { type LaunchOptions, isLoopback, launch, untilReady } from './launch.js';
import { SERVICE_NAMES } from './service-names.js';
import { ServiceProcess } from './service-process.js';

export function runCluster(options: LaunchOptions): Promise<void> {
  const config = readConfig(process.env, false);
  if (!isLoopback(options.host)) requireRealSecrets(config, false);
  const metricsPort = config.env.COPPICE_METRICS_PORT;
  return launch(
    options,
    ['mongodb', 'redis', 'kafka'],
    async ({ env, token, shutdown, notice }) => {
      // The security service starts first, and must know where its links lead.
      const port = options.port || (await freePort());
      env.COPPICE_PUBLIC_URL ||= urlOf({ address: options.host, port, family: '' });
      env.COPPICE_LOCAL_CLUSTER = 'true';
      const record = (): void => {
        const all = [...behind, gateway].map(({ name, url, pid }) => [name, { url, pid }] as const);
        writeServerFile({
          url: gateway.url,
          token,
          pid: process.pid,
          services: Object.fromEntries(all),
        });
      };
      const behind = SERVICE_NAMES.filter((name) => name !== 'gateway').map(
        (name, n) =>
          new ServiceProcess(
            name,
            { ...options, host: '127.0.0.1', port: 0 },
            {
              ...env,
              COPPICE_TRUSTED_PROXIES: 'loopback',
              COPPICE_METRICS_PORT: metricsPort ? String(metricsPort + 1 + n) : '',
            },
            {
              notice,
              restarted: record,
            },
          ),
      );
      const gatewayEnv = { ...env };
      const gateway = new ServiceProcess('gateway', { ...options, port }, gatewayEnv, {
        notice,
        restarted: record,
      });
      shutdown.add(() => Promise.all(behind.map((service) => service.stop())));
      shutdown.add(() => gateway.stop());

      await Promise.all(behind.map((service) => service.start()));
      for (const { name, url } of behind) gatewayEnv[`COPPICE_${name.toUpperCase()}_URL`] = url;
      await Promise.all(behind.map(({ url }) => untilReady(url)));
      // Last, so that whoever finds the gateway ready finds the whole platform ready.
      await gateway.start();
      record();
      const own = behind.map(
        ({ name, url }) => `${name.padEnd(12)}${url}  (the service's own port)`,
      );
      return {
        url: gateway.url,
        more: own,
      };
    },
  );
}
