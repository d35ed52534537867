import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyInstance, FastifyReply } from 'fastify';
import { Activity } from './activity.js';
import { type Config, ConfigError } from './config.js';
import { Health } from './health/health.js';
import { Load } from './http/load.js';
import { ProblemFilter, SchemaPipe, problemOfStatus, sendProblem } from './http/problems.js';
import { parseBodies } from './http/request-bodies.js';
import { TraceRequests } from './http/tracing.js';
import { Lifetime } from './lifetime.js';
import { Logger } from './logger.js';
import { metrics } from './metrics/metrics.js';
import { serveMetrics } from './metrics/serve-metrics.js';
import type { Notices } from './notices.js';
import { messageOf } from './retry.js';
import { type Modules, rootModule } from './root-module.js';
import { startTelemetry } from './telemetry.js';

export interface HostOptions {
  name: string;
  modules: Modules;
  config: Config;
  notices: Notices;
  host: string;
  port: number;
  /** Runs once the modules exist and before any route does. */
  prepare(app: NestFastifyApplication): Promise<void>;
}

export interface RunningHost {
  url: string;
  /** Lets requests finish, then ends background work and connections. */
  close(): Promise<void>;
}

const DRAIN_MS = 6000;
const REST_MS = 15_000;

/** Runs service modules behind one HTTP server. */
export async function startHost(options: HostOptions): Promise<RunningHost> {
  const { name, config, notices } = options;
  const logger = new Logger(name, config.env.COPPICE_LOG_LEVEL);
  const { COPPICE_STALL_SECONDS: stallSeconds, COPPICE_METRICS_PORT: metricsPort } = config.env;
  const activity = new Activity(config.embedded ? Math.min(REST_MS, stallSeconds * 500) : 0);
  const lifetime = new Lifetime(logger, activity);
  const health = new Health();
  metrics.ready.watch({ process: name }, async () =>
    Number((await health.failures()).length === 0),
  );
  // Project code runs here too, and a promise that it forgets must not end the process.
  const onForgotten = (error: unknown): void =>
    logger.error(`A promise was not awaited, and has failed: ${messageOf(error)}`, error);
  process.on('unhandledRejection', onForgotten);
  const load = new Load(config);
  const root = rootModule(options.modules, [config, logger, lifetime, load, notices, health]);
  const adapter = new FastifyAdapter({
    skipMiddie: true,
    routerOptions: { maxParamLength: 4096, ignoreTrailingSlash: true },
    frameworkErrors: (error: FastifyError, _request: unknown, reply: FastifyReply) =>
      sendProblem(reply, problemOfStatus(error.statusCode ?? 400, error.message)),
  });

  let app: NestFastifyApplication | undefined;
  const close = async (): Promise<void> => {
    // A browser opens connections that it never uses, and those would keep the server open.
    const impatience = setTimeout(
      () => adapter.getInstance().server.closeAllConnections(),
      DRAIN_MS,
    );
    await app?.close().finally(() => clearTimeout(impatience));
    await lifetime.end();
  };

  try {
    const tracing = config.env.OTEL_EXPORTER_OTLP_ENDPOINT !== undefined;
    if (tracing) await startTelemetry(`coppice-${name}`, lifetime);
    app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
      logger: logger.forNest(),
      abortOnError: false,
      bodyParser: false,
    });
    const fastify = adapter.getInstance<FastifyInstance>();
    if (config.embedded)
      fastify.addHook('onRequest', ({ url }, _, next) => {
        const waking = url.startsWith('/health/') ? undefined : activity.stir();
        if (waking) void waking.then(() => next());
        else next();
      });
    parseBodies(fastify, config.limits, load);
    load.admit(fastify);
    app.useGlobalFilters(new ProblemFilter(logger));
    app.useGlobalPipes(new SchemaPipe());
    app.enableCsrfProtection();
    if (tracing) app.useGlobalInterceptors(new TraceRequests());
    await options.prepare(app);
    await app.listen(options.port, options.host);
    await app.startAllMicroservices();
    if (metricsPort) await serveMetrics(options.host, metricsPort, lifetime);
    return { url: urlOf(app.getHttpServer().address()), close };
  } catch (error) {
    await close().catch(() => undefined);
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new ConfigError(`Port ${options.port} is in use. Choose another with --port.`);
  }
}

export function urlOf(bound: AddressInfo | string | null): string {
  const { address, port } = bound as AddressInfo;
  if (address === '0.0.0.0' || address === '::') return `http://127.0.0.1:${port}`;
  return `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
}
