import { z } from 'zod';
import { paging } from '../list.js';
import { assignment, maskInput } from '../permissions.js';
import { line, locale, nodeId, text } from '../values.js';

/** Things are named by id or by name, so a name must not look like an id. */
export const uniqueName = line
  .trim()
  .normalize('NFC')
  .min(1, 'Must not be empty')
  .max(200)
  .refine((name) => !nodeId.safeParse(name).success, 'Must not look like an id');

export const idOrName = line.normalize('NFC').min(1).max(200).describe('An id or a name');

export const newPassword = text.min(8, 'Must have at least 8 characters').max(1000);

export const email = z.email().toLowerCase().max(254);

export const namedListQuery = paging.extend({
  search: text.max(200).optional().describe('Part of the name; * stands for any text'),
});
export type NamedListQuery = z.infer<typeof namedListQuery>;

const assignmentsInput = z
  .array(
    z.union(
      [
        idOrName,
        z.strictObject({ role: idOrName, locales: z.array(locale).min(1).max(200).nullish() }),
      ],
      'Must be a role, or {role, locales}',
    ),
  )
  .max(200)
  .describe('A role without locales is held in all');
export type AssignmentsInput = z.infer<typeof assignmentsInput>;

const groupsInput = z.array(idOrName).max(200);

/** An answer can be edited and sent back: what is read-only in it is ignored. */
export const readOnly = z.unknown().meta({ readOnly: true });

const context = z.string().regex(/^[\w:*-]{1,100}$/, 'Is not the name of a context');

const role = z.strictObject({
  name: uniqueName,
  system: z
    .string()
    .regex(/^(admin|site:[a-z0-9][a-z0-9_-]{0,62})$/, 'Must be "admin" or "site:<key>"'),
  permissions: z.record(context, maskInput).describe('By security context'),
});

export const createRoleInput = role.partial({ system: true, permissions: true });
export type CreateRoleInput = z.infer<typeof createRoleInput>;

export const updateRoleInput = role.extend({ id: readOnly, administrator: readOnly }).partial();
export type UpdateRoleInput = z.infer<typeof updateRoleInput>;

export const roleAnswer = z
  .object({
    id: z.string(),
    name: z.string(),
    system: z.string(),
    administrator: z.boolean().describe('The built-in role that may do everything'),
    permissions: z.record(z.string(), z.int()),
  })
  .meta({ id: 'Role' });
export type RoleAnswer = z.infer<typeof roleAnswer>;

const group = z.strictObject({ name: uniqueName, roles: assignmentsInput, groups: groupsInput });

export const createGroupInput = group.partial({ roles: true, groups: true });
export type CreateGroupInput = z.infer<typeof createGroupInput>;

export const updateGroupInput = group.extend({ id: readOnly }).partial();
export type UpdateGroupInput = z.infer<typeof updateGroupInput>;

export const groupAnswer = z
  .object({
    id: z.string(),
    name: z.string(),
    roles: z.array(assignment),
    groups: z.array(z.string()).describe('The groups whose roles it holds too'),
  })
  .meta({ id: 'Group' });
export type GroupAnswer = z.infer<typeof groupAnswer>;

const fullName = line.trim().max(200);

const user = z.strictObject({
  // A colon marks the actors that are no users, such as subscribers.
  username: uniqueName.refine((name) => !name.includes(':'), 'Must not hold a colon'),
  name: fullName,
  email: email.nullable(),
  password: newPassword.nullable().describe('Null for a user who has none'),
  locked: z.boolean(),
  enabled: z.boolean(),
  roles: assignmentsInput,
  groups: groupsInput,
});

export const createUserInput = user.partial().required({ username: true });
export type CreateUserInput = z.infer<typeof createUserInput>;

export const updateUserInput = user
  .extend({ id: readOnly, hasPassword: readOnly, secondFactor: readOnly, createdAt: readOnly })
  .partial();
export type UpdateUserInput = z.infer<typeof updateUserInput>;

export const factorMethod = z.enum(['totp', 'mail']);
export type FactorMethod = z.infer<typeof factorMethod>;

export const userAnswer = z
  .object({
    id: z.string(),
    username: z.string(),
    name: z.string(),
    email: z.string().nullable(),
    locked: z.boolean(),
    enabled: z.boolean(),
    hasPassword: z.boolean(),
    secondFactor: factorMethod.nullable(),
    roles: z.array(assignment),
    groups: z.array(z.string()),
    createdAt: z.string(),
  })
  .meta({ id: 'User' });
export type UserAnswer = z.infer<typeof userAnswer>;

export const profileInput = z
  .strictObject({ name: fullName, password: newPassword, currentPassword: text.max(1000) })
  .partial();
export type ProfileInput = z.infer<typeof profileInput>;

export const profileAnswer = userAnswer.extend({
  administrator: z.boolean(),
  permissions: z.record(z.string(), z.int()).describe('By context, in any locale'),
});
export type ProfileAnswer = z.infer<typeof profileAnswer>;

export const contextAnswer = z.object({
  name: z.string(),
  title: z.string(),
  kind: z.enum(['tree', 'area', 'project']),
});
export type ContextAnswer = z.infer<typeof contextAnswer>;
