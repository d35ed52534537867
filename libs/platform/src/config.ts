import { z } from 'zod';
import { type AddressOf, Proxies } from './http/client.js';

import { REDIS_URL_FORMS, parseRedisUrl } from './servers/redis-address.js';

const count = (fallback: number, max = Number.MAX_SAFE_INTEGER, min = 1): z.ZodType<number> =>
  z.coerce.number().int().min(min).max(max).default(fallback);

const httpUrl = z.url({ protocol: /^https?$/ }).optional();

const proxies = z.string().refine((list) => {
  try {
    return Boolean(new Proxies(list));
  } catch {
    return false;
  }
}, 'Must be addresses, ranges, "loopback" or "uniquelocal" with commas between them, or "none"');

const environment = z.object({
  MONGODB_URL: z.string().startsWith('mongodb').optional(),
  REDIS_URL: z.string().refine(parseRedisUrl, REDIS_URL_FORMS).optional(),
  REDIS_SENTINEL_PASSWORD: z.string().optional(),
  KAFKA_BROKERS: z
    .string()
    .regex(
      /^[^\s,/]+:\d+(\s*,\s*[^\s,/]+:\d+)*$/,
      'Must be host:port, or several with commas between them',
    )
    .optional(),
  KAFKA_TLS: z.stringbool().default(false),
  KAFKA_TLS_CA_FILE: z.string().optional(),
  KAFKA_TLS_CERT_FILE: z.string().optional(),
  KAFKA_TLS_KEY_FILE: z.string().optional(),
  KAFKA_SASL_MECHANISM: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).optional(),
  KAFKA_SASL_USERNAME: z.string().optional(),
  KAFKA_SASL_PASSWORD: z.string().optional(),
  COPPICE_METRICS_PORT: z.coerce.number().int().min(1).max(65_535).optional(),
  COPPICE_CONTENT_URL: httpUrl,
  COPPICE_TREE_URL: httpUrl,
  COPPICE_SECURITY_URL: httpUrl,
  COPPICE_TRASH_URL: httpUrl,
  COPPICE_CACHE_URL: httpUrl,
  COPPICE_SEARCH_URL: httpUrl,
  COPPICE_MEDIA_URL: httpUrl,
  COPPICE_VARNISH_URL: z
    .string()
    .refine(
      (list) => list.split(',').every((url) => httpUrl.safeParse(url).success),
      'Must be an http(s) URL, or several with commas between them',
    )
    .optional(),
  COPPICE_ADMIN_PASSWORD: z.string().optional(),
  COPPICE_OPERATOR_TOKEN: z.string().min(32).optional(),
  COPPICE_PUBLIC_URL: httpUrl,
  COPPICE_TRUSTED_PROXIES: proxies.default('loopback'),
  COPPICE_SMTP_URL: z.url({ protocol: /^smtps?$/ }).optional(),
  COPPICE_MAIL_FROM: z.string().default('Coppice <coppice@localhost>'),
  COPPICE_MAIL_FOLDER: z.string().optional(),
  COPPICE_SESSION_HOURS: count(12, 24 * 366),
  COPPICE_AUDIT_DAYS: count(365, 36_500),
  COPPICE_DEFAULT_SITE: z.string().optional(),
  COPPICE_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('warn'),
  COPPICE_PARTITIONS: count(12, 1000),
  COPPICE_STALL_SECONDS: count(30),
  COPPICE_PROXY_TTL_SECONDS: count(3600, undefined, 0),
  COPPICE_BROWSER_TTL_SECONDS: count(10, undefined, 0),
  COPPICE_STALE_SECONDS: count(60, undefined, 0),
  COPPICE_STALE_IF_ERROR_SECONDS: count(86_400, undefined, 0),
  COPPICE_ALLOW_PRIVATE_TARGETS: z.stringbool().default(false),
  COPPICE_PURGE_SECRET: z
    .string()
    .refine(
      (secrets) =>
        secrets.split(',').every(
          (each) =>
            z
              .base64()
              .min(32)
              .safeParse(each.replace(/^whsec_/, '')).success,
        ),
      'Must be "whsec_" and the base64 of at least 24 bytes, or several with commas between them',
    )
    .optional(),
  COPPICE_WEBHOOK_TIMEOUT_SECONDS: count(15, 300),
  COPPICE_PURGE_AGAIN_SECONDS: count(5, 3600, 0),
  COPPICE_MEMORY_CACHE_BYTES: count(128_000_000, undefined, 0),
  COPPICE_HOOK_TIMEOUT_MS: count(1000, 60_000),
  COPPICE_RELOAD_TEMPLATES: z.stringbool().optional(),
  COPPICE_CHROMIUM: z.string().optional(),
  COPPICE_MAX_DEPTH: count(256, 2000),
  COPPICE_MAX_CHILDREN: count(100_000),
  // A node travels whole, working and live, in one event.
  COPPICE_MAX_NODE_BYTES: count(900_000, 3_000_000),
  COPPICE_MAX_RESPONSE_NODES: count(200_000),
  COPPICE_MAX_IMPORT_BYTES: count(200_000_000),
  COPPICE_MAX_IMPORT_ROWS: count(1_000_000),
  COPPICE_MAX_UPLOAD_BYTES: count(100_000_000),
  COPPICE_MAX_IMAGE_PIXELS: count(50_000_000),
  COPPICE_MAX_REQUESTS: count(2000),
  COPPICE_MAX_BUFFERED_BYTES: count(128_000_000),
  OTEL_EXPORTER_OTLP_ENDPOINT: httpUrl,
});

type Environment = z.infer<typeof environment>;

export interface Limits {
  depth: number;
  children: number;
  nodeBytes: number;
  responseNodes: number;
  importBytes: number;
  importRows: number;
}

export class ConfigError extends Error {}

export class Config {
  readonly limits: Limits;
  readonly proxies: Proxies;
  /** That of the client, behind the trusted proxies. */
  readonly addressOf: AddressOf;

  constructor(
    readonly env: Environment,
    /** Embedded, every service shares one process, and events travel through MongoDB. */
    readonly embedded: boolean,
  ) {
    this.proxies = new Proxies(env.COPPICE_TRUSTED_PROXIES);
    this.addressOf = this.proxies.addressOf;
    this.limits = {
      depth: env.COPPICE_MAX_DEPTH,
      children: env.COPPICE_MAX_CHILDREN,
      nodeBytes: env.COPPICE_MAX_NODE_BYTES,
      responseNodes: env.COPPICE_MAX_RESPONSE_NODES,
      importBytes: env.COPPICE_MAX_IMPORT_BYTES,
      importRows: env.COPPICE_MAX_IMPORT_ROWS,
    };
  }

  require<Name extends keyof Environment>(name: Name): NonNullable<Environment[Name]> {
    const value = this.env[name];
    if (value === undefined) throw new ConfigError(`This service needs ${name} to be set.`);
    return value;
  }
}

export function readConfig(variables: NodeJS.ProcessEnv, embedded: boolean): Config {
  const given = Object.entries(variables).filter(([, value]) => value !== '');
  const result = environment.safeParse(Object.fromEntries(given));
  if (result.success) return new Config(result.data, embedded);
  const lines = result.error.issues.map(({ path, message }) => `  ${path.join('.')}: ${message}`);
  throw new ConfigError(`The environment is not valid:\n${lines.join('\n')}`);
}
