import { once } from 'node:events';
import { createServer } from 'node:http';
import { collectDefaultMetrics } from 'prom-client';
import { ConfigError } from '../config.js';
import type { Lifetime } from '../lifetime.js';
import { messageOf } from '../retry.js';
import { registry } from './metrics.js';

/** On a port of its own, so that no proxy in front of the public one can expose it. */
export async function serveMetrics(host: string, port: number, lifetime: Lifetime): Promise<void> {
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  const server = createServer(({ url }, response) => {
    if (url?.split('?')[0] !== '/metrics')
      return void response.writeHead(404).end('Try /metrics\n');
    registry.metrics().then(
      (text) => response.writeHead(200, { 'content-type': registry.contentType }).end(text),
      (error: unknown) => response.writeHead(500).end(messageOf(error)),
    );
  });
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new ConfigError(`COPPICE_METRICS_PORT cannot be used: ${messageOf(error)}`);
  });
  lifetime.onEnd(() => server.close().closeAllConnections());
}
