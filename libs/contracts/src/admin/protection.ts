import { z } from 'zod';
import { paging } from '../list.js';
import { maskInput, permission } from '../permissions.js';
import { line, locale, nodeRef, text, treeKey } from '../values.js';
import { idOrName, readOnly } from './accounts.js';
import { futureTime } from './security.js';

export const nodePermissionsInput = z.strictObject({
  permissions: z.record(idOrName, maskInput).describe('By role; replaces all that the node has'),
  tree: readOnly.optional(),
  nodeId: readOnly.optional(),
  inherited: readOnly.optional(),
});
export type NodePermissionsInput = z.infer<typeof nodePermissionsInput>;

const entries = z.object({
  nodeId: z.string(),
  permissions: z.record(z.string(), z.int()).describe("By role's id"),
});

export const nodePermissionsAnswer = entries
  .extend({
    tree: z.string(),
    inherited: z.array(entries).describe('Those of its ancestors, the nearest first'),
  })
  .meta({ id: 'NodePermissions' });
export type NodePermissionsAnswer = z.infer<typeof nodePermissionsAnswer>;

export const explainQuery = z.object({
  user: idOrName.optional().describe('Oneself if left out'),
  locale: locale.optional().describe("The tree's default if left out"),
  permission: permission.optional().describe('All seven if left out'),
});
export type ExplainQuery = z.infer<typeof explainQuery>;

export const explanation = z
  .object({
    user: z.string(),
    locale: z.string(),
    mask: z.int(),
    decidedBy: z.enum(['account', 'administrator', 'node', 'context']),
    nodeId: z.string().nullable().describe('The node whose entries decide'),
    roles: z.array(
      z.object({
        id: z.string(),
        name: z.string(),
        groups: z.array(z.string()).describe('The names of the groups that it is held through'),
        mask: z.int().nullable().describe('What it adds; null if it does not count'),
        note: z.string(),
      }),
    ),
    permissions: z.partialRecord(
      permission,
      z.object({ granted: z.boolean(), reason: z.string() }),
    ),
  })
  .meta({ id: 'Explanation' });
export type Explanation = z.infer<typeof explanation>;

export const realmType = z.enum(['plain_password', 'bearer_role', 'bearer_user']);
export const realmBehaviour = z.enum(['deny', 'hide_blocks', 'none']);

const realm = z.strictObject({
  name: line.trim().min(1).max(200).describe('Visitors are told it'),
  tree: treeKey,
  nodeId: nodeRef,
  type: realmType,
  behaviour: realmBehaviour.describe('deny if left out'),
  inherit: z.boolean().describe('Whether it covers the pages below; true if left out'),
  password: line
    .min(1)
    .max(1000)
    .refine((given) => given === given.trim(), 'A header cannot carry spaces at its ends')
    .nullable(),
  role: idOrName.nullable(),
  users: z.array(idOrName).max(1000),
});

export const createRealmInput = realm
  .partial()
  .required({ name: true, tree: true, nodeId: true, type: true });
export type CreateRealmInput = z.infer<typeof createRealmInput>;

export const updateRealmInput = realm.extend({ id: readOnly }).partial();
export type UpdateRealmInput = z.infer<typeof updateRealmInput>;

export const realmAnswer = z
  .object({
    id: z.string(),
    name: z.string(),
    tree: z.string(),
    nodeId: z.string(),
    type: realmType,
    behaviour: realmBehaviour,
    inherit: z.boolean(),
    role: z.string().nullable(),
    users: z.array(z.string()),
  })
  .meta({ id: 'Realm' });
export type RealmAnswer = z.infer<typeof realmAnswer>;

/** A realm as it is enforced. */
export interface Realm extends RealmAnswer {
  rootId: string;
  passwordHash: string | null;
}

export const byNodeQuery = paging.extend({
  tree: treeKey.optional(),
  nodeId: text.max(100).optional(),
});
export type ByNodeQuery = z.infer<typeof byNodeQuery>;

export const previewLinkInput = z.strictObject({
  tree: treeKey,
  nodeId: nodeRef,
  locale: locale.optional().describe("The tree's default if left out"),
  expiresAt: futureTime.optional().describe('In a week if left out; at most in a year'),
});
export type PreviewLinkInput = z.infer<typeof previewLinkInput>;

export const previewLinkAnswer = z
  .object({
    id: z.string(),
    tree: z.string(),
    nodeId: z.string(),
    locale: z.string(),
    createdBy: z.string(),
    expiresAt: z.string(),
    token: z.string().optional().describe('Shown only when it is created'),
    url: z.string().optional().describe('Shown only when it is created'),
  })
  .meta({ id: 'PreviewLink' });
export type PreviewLinkAnswer = z.infer<typeof previewLinkAnswer>;
