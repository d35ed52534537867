export type ServerName = 'mongodb' | 'redis' | 'kafka';

export type Say = (line: string) => void;

export interface StackOptions {
  dataDir: string;
  servers: ServerName[];
  /** Where URLs and settings are read. Defaults to `process.env`. */
  env?: NodeJS.ProcessEnv;
  say?: Say;
}

export interface LocalServer {
  /** Undefined while the server is down. */
  readonly pid: number | undefined;
  stop(): Promise<void>;
  /** Starts it again, with the same port and data. */
  start(): Promise<void>;
}

export interface LocalStack {
  /** MONGODB_URL, REDIS_URL and KAFKA_BROKERS, for the servers asked for. */
  readonly env: Record<string, string>;
  /** Throws for a server that was not started here. */
  server(name: ServerName): LocalServer;
  /** Ends the servers and releases the data folder. Idempotent. */
  stop(): Promise<void>;
}
