import { z } from 'zod';
import { listQuery } from '../list.js';
import { redirectSource, redirectStatus, redirectTarget } from '../redirects.js';
import { nodeId, treeKey } from '../values.js';
import { readOnly } from './accounts.js';

const redirect = z.strictObject({
  site: treeKey,
  source: redirectSource.describe(
    'A path; * stands for part of a segment, or at the end for the rest',
  ),
  target: redirectTarget
    .nullable()
    .describe("A path or URL; each * gets what the source's matched"),
  page: nodeId.nullable().describe('In place of a target: a page, wherever it moves'),
  status: redirectStatus.describe('301 if left out; 410 takes no target'),
});

export const createRedirectInput = redirect.partial().required({ site: true, source: true });
export type CreateRedirectInput = z.infer<typeof createRedirectInput>;

export const updateRedirectInput = redirect.extend({ id: readOnly }).partial();
export type UpdateRedirectInput = z.infer<typeof updateRedirectInput>;

export const redirectAnswer = redirect.extend({ id: z.string() }).meta({ id: 'Redirect' });
export type RedirectAnswer = z.infer<typeof redirectAnswer>;

export const redirectsQuery = listQuery
  .pick({ page: true, limit: true, search: true })
  .extend({ site: treeKey.optional() });
export type RedirectsQuery = z.infer<typeof redirectsQuery>;
