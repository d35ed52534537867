import { Cluster, Redis } from 'ioredis';
import { type Config, ConfigError } from '../config.js';
import { REDIS_URL_FORMS, parseRedisUrl } from './redis-address.js';

/** Commands fail at once while Redis is away, rather than pile up. */
const IMPATIENT = {
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  maxRetriesPerRequest: 0,
  commandTimeout: 5000,
};

/** For a worker, which waits for Redis however long it is away. */
const PATIENT = { enableOfflineQueue: true, maxRetriesPerRequest: null };

const retryStrategy = (attempt: number): number => Math.min(attempt * 50, 500);

/**
 * A cluster's client stands in for a server's. It has the same commands, and all keys of one
 * command share a hash tag. What it lacks is reached through the functions below.
 */
export function redisClient({ env }: Pick<Config, 'env'>, url: string, isPatient: boolean): Redis {
  const address = parseRedisUrl(url);
  if (!address) throw new ConfigError(`REDIS_URL: ${REDIS_URL_FORMS}`);
  const { kind, hosts, isTls, username, password, name } = address;
  const { enableOfflineQueue, ...waiting } = isPatient ? PATIENT : IMPATIENT;
  if (kind === 'single') return new Redis(url, { ...waiting, enableOfflineQueue, retryStrategy });

  const tls = isTls ? {} : undefined;
  const redisOptions = { ...waiting, username, password, tls };
  if (kind === 'sentinel') {
    return new Redis({
      ...redisOptions,
      enableOfflineQueue,
      retryStrategy,
      sentinels: hosts,
      name,
      sentinelPassword: env.REDIS_SENTINEL_PASSWORD,
      sentinelRetryStrategy: retryStrategy,
      sentinelTLS: tls,
      enableTLSForSentinelMode: isTls,
      // Or it would stay with a former master, which then refuses every write.
      failoverDetector: true,
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    });
  }
  return new Cluster(hosts, {
    redisOptions,
    enableOfflineQueue,
    clusterRetryStrategy: retryStrategy,
    // A certificate names the host, not its address.
    ...(isTls && { dnsLookup: (host, found) => found(null, host) }),
  }) as unknown as Redis;
}

/** The servers that hold the keys. */
export function mastersOf(redis: Redis): Redis[] {
  return redis.isCluster ? (redis as unknown as Cluster).nodes('master') : [redis];
}

/** Commands that `send` gives leave in one packet, where they all go to one server. */
export function corked<Result>(redis: Redis, send: () => Result): Result {
  const stream = redis.stream as Redis['stream'] | undefined;
  stream?.cork();
  try {
    return send();
  } finally {
    stream?.uncork();
  }
}
