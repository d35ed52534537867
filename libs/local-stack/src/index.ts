export { StackError } from './stack-error.js';
export { startStack } from './start-stack.js';
export { freePort } from './system/ports.js';
export type { LocalStack, ServerName } from './types.js';
