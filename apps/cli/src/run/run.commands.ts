import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import type { LaunchOptions } from './launch.js';
import { SERVICE_NAMES, type ServiceName } from './service-names.js';

export interface Address {
  host: string;
  port: number;
}

export interface ServeOptions extends Address {
  project: string;
}

/** The commands that run servers. Their code loads on use, which keeps the other commands quick. */
export function runCommands(): Command[] {
  return [
    withData(new Command('start'), '.coppice')
      .description('run every service in one process, with its own MongoDB and Redis')
      .action(async (options: LaunchOptions) =>
        (await import('./embedded.js')).runEmbedded(options),
      ),
    withData(new Command('cluster'), '.coppice/cluster')
      .description('run one process per service, with their own MongoDB, Redis and Kafka')
      .action(async (options: LaunchOptions) => (await import('./cluster.js')).runCluster(options)),
    withServeOptions(new Command('serve'))
      .description('run one service of a cluster, on MONGODB_URL, REDIS_URL and KAFKA_BROKERS')
      .addArgument(new Argument('<service>').choices(SERVICE_NAMES))
      .action(async (name: ServiceName, options: ServeOptions) =>
        (await import('./serve.js')).serve(name, options),
      ),
  ];
}

function withServeOptions(command: Command): Command {
  const port = new Option('--port <number>', 'the port; 0 takes a free one');
  return command
    .addOption(port.env('PORT').default(3000).argParser(parsePort))
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--project <folder>', 'the folder with coppice.config.ts', '.');
}

function withData(command: Command, data: string): Command {
  return withServeOptions(command).option(
    '--data <folder>',
    'where the servers keep their data',
    data,
  );
}

function parsePort(value: string): number {
  if (/^\d{1,5}$/.test(value) && Number(value) <= 65_535) return Number(value);
  throw new InvalidArgumentError('A port is a number up to 65535.');
}
