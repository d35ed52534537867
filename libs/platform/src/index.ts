export { Config, ConfigError, type Limits, readConfig } from './config.js';
export { Health } from './health/health.js';
export { type Origin, cookieOf, siteCookie } from './http/client.js';
export { Answers, Public, isPublic } from './http/decorators.js';
export { Load, overloaded } from './http/load.js';
export { describeApi } from './http/openapi.js';
export { PROBLEM_JSON, problemSentBy, sendProblem } from './http/problems.js';
export { bodyOf, formOf, returnPath } from './http/raw-bodies.js';
export { STREAMED_BODY } from './http/request-bodies.js';
export { Lifetime, type Repeating } from './lifetime.js';
export { Logger } from './logger.js';
export { Mailer } from './mail/mailer.js';
export { Notices } from './notices.js';
export { FailureStreak, messageOf, pause, untilItWorks, withinTime } from './retry.js';
export { Jobs, JobsModule } from './servers/jobs.js';
export { type Migration, migrate } from './servers/migrations.js';
export {
  Mongo,
  MongoModule,
  collectionOf,
  inTransaction,
  isDuplicateKey,
  unlessDuplicates,
} from './servers/mongo.js';
export { isOutage } from './servers/outage.js';
export { RedisModule, RedisScript, openRedis } from './servers/redis.js';
export { type RunningHost, startHost, urlOf } from './host.js';
export { Activity } from './activity.js';
export { figures, metrics } from './metrics/metrics.js';
export { requireRealSecrets } from './secrets.js';
export { corked, mastersOf } from './servers/redis-client.js';
export { traced, tracedBatch, traceparent } from './telemetry.js';
