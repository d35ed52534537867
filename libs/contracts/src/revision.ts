import { z } from 'zod';

export const REVISION_HEADER = 'coppice-revision';

export interface Revision {
  tree: string;
  revision: number;
}

export function formatRevision({ tree, revision }: Revision): string {
  return `${tree}.${revision}`;
}

export const revisionToken = z
  .string()
  .regex(/^[a-z0-9_-]{1,63}\.\d{1,15}$/, 'Must be the value of a Coppice-Revision header')
  .transform((token): Revision => {
    const [tree = '', revision] = token.split('.');
    return { tree, revision: Number(revision) };
  });
