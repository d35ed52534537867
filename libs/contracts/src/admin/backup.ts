import { z } from 'zod';
import { flag } from '../values.js';

/** Those that keep what cannot be rebuilt, in the order of a backup. Media is last, as it is the largest. */
export const BACKED_UP = ['security', 'content', 'trash', 'cache', 'media'] as const;
export type BackedUp = (typeof BACKED_UP)[number];

export const BACKUP_VERSION = 1;

const moment = z.string().regex(/^\d{1,10}\.\d{1,9}$/, 'Must be the "at" of another part');

export const backupQuery = z.object({
  at: moment.optional().describe('That of another part, so that both show one moment'),
});
export type BackupQuery = z.infer<typeof backupQuery>;

/** One line of a backup. A service's part runs from `part` to `end`. */
export const backupLine = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('coppice-backup'), version: z.int(), createdAt: z.string() }),
  z.object({ kind: z.literal('part'), service: z.enum(BACKED_UP), format: z.int(), at: moment }),
  /** BSON documents one after another, in base64. */
  z.object({ kind: z.literal('documents'), collection: z.string(), bson: z.string() }),
  z.object({ kind: z.literal('end'), documents: z.int() }),
  /** In place of `end`, since the status has been sent by then. */
  z.object({ kind: z.literal('failure'), detail: z.string() }),
]);
export type BackupLine = z.infer<typeof backupLine>;

export const restoreQuery = z.object({
  check: flag.default(false).describe('Only tell whether this version can read the part'),
});
export type RestoreQuery = z.infer<typeof restoreQuery>;

export const restoreAnswer = z.object({
  documents: z.int(),
  token: z
    .string()
    .optional()
    .describe('From security: to go on with, as the former ones are gone'),
  jobs: z.array(z.string()).optional().describe('From content: those that make the trees readable'),
});
export type RestoreAnswer = z.infer<typeof restoreAnswer>;

export const clearQuery = z.object({
  replace: flag.default(false).describe('Delete the trees although they hold content'),
});
export type ClearQuery = z.infer<typeof clearQuery>;
