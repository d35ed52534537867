export { IdempotencyModule, Resumable } from './interceptor.js';
export { type Step, nextStepOf } from './keyed-request.js';
export { documentKeys } from './openapi.js';
