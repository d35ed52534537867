import { type Config, ConfigError } from './config.js';

const MIN_PASSWORD_LENGTH = 8;

/** What examples and images come with. */
const WELL_KNOWN =
  /change.?(me|it|this)|replace.?me|^(admin|coppice|default|example|password|root|secret|test)\d*$|^(12345678\d*|(.)\4*)$/i;

const SECRETS = [
  'COPPICE_ADMIN_PASSWORD',
  'COPPICE_OPERATOR_TOKEN',
  'COPPICE_PURGE_SECRET',
  'KAFKA_SASL_PASSWORD',
  'REDIS_SENTINEL_PASSWORD',
] as const;

const URLS = ['MONGODB_URL', 'REDIS_URL', 'COPPICE_SMTP_URL'] as const;

/** For a service that others can reach. A random password would only end up in its log. */
export function requireRealSecrets({ env }: Config, needsAdminPassword: boolean): void {
  const passwords = [
    ...SECRETS.map((name) => [name, env[name]]),
    ...URLS.map((name) => [name, /\/\/[^:@/]*:([^@/]+)@/.exec(env[name] ?? '')?.[1]]),
  ];
  const faults = passwords
    .filter(([, password]) => password !== undefined && WELL_KNOWN.test(password))
    .map(([name]) => `${name}: Holds a default or a placeholder. Choose a secret of your own`);
  if (needsAdminPassword && (env.COPPICE_ADMIN_PASSWORD ?? '').length < MIN_PASSWORD_LENGTH)
    faults.push(
      `COPPICE_ADMIN_PASSWORD: Must be set, to at least ${MIN_PASSWORD_LENGTH} characters`,
    );
  if (faults.length > 0)
    throw new ConfigError(['A cluster does not start with these secrets:', ...faults].join('\n  '));
}
