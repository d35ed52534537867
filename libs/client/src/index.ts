export { Client, type ClientOptions, createClient } from './client.js';
export * from './errors.js';
export type * from './answers.js';
export type * from './content.js';
export type * from './queries.js';
