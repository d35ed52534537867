import { z } from 'zod';
import { locale, text } from './values.js';

/** Sulu's bits. */
export const PERMISSIONS = {
  view: 64,
  add: 32,
  edit: 16,
  delete: 8,
  archive: 4,
  live: 2,
  security: 1,
} as const;
export type Permission = keyof typeof PERMISSIONS;

export const ALL_PERMISSIONS = 127;

export const permission = z.enum(Object.keys(PERMISSIONS) as Permission[]);

export function maskOf(permissions: readonly Permission[]): number {
  return permissions.reduce((mask, name) => mask | PERMISSIONS[name], 0);
}

export function permissionsIn(mask: number): Permission[] {
  return permission.options.filter((name) => mask & PERMISSIONS[name]);
}

export const maskInput = z
  .union(
    [z.int().min(0).max(ALL_PERMISSIONS), z.array(permission)],
    `Must be a mask up to ${ALL_PERMISSIONS}, or a list of: ${permission.options.join(', ')}`,
  )
  .transform((given) => (typeof given === 'number' ? given : maskOf(given)));

/** The security contexts of the admin's own areas, with their titles. */
export const AREAS = {
  trees: 'Creating, changing and deleting trees',
  settings: 'Settings',
  trash: 'The trash',
  tasks: 'Tasks',
  users: 'Users and groups',
  roles: 'Roles',
  tokens: "One's own API tokens",
  audit: 'The audit trail',
  cache: 'Cache targets and purges',
  webhooks: 'Webhooks',
  operations: 'Rebuilds and dead letters',
} as const;
export type Area = keyof typeof AREAS;

/** Stands for the key of every tree, present or future. */
export const EVERY_TREE = '*';

export function treeContext(tree: string): string {
  return `tree:${tree}`;
}

export function treeOfContext(context: string): string | undefined {
  return /^tree:(.+)$/.exec(context)?.[1];
}

export const ADMIN_SYSTEM = 'admin';

/** The system of a site's members. */
export function siteSystem(tree: string): string {
  return `site:${tree}`;
}

export function siteOfSystem(system: string): string | undefined {
  return /^site:(.+)$/.exec(system)?.[1];
}

export const assignment = z.object({
  role: z.string().describe("The role's id"),
  locales: z.array(locale).nullable().describe('Null for all'),
});
export type Assignment = z.infer<typeof assignment>;

/** Whose rights a job or a request to another service acts with. */
export const actorRef = z.object({
  userId: text,
  /** That of an API token which is limited to one. */
  role: text.nullable(),
  operator: z.boolean(),
});
export type ActorRef = z.infer<typeof actorRef>;
