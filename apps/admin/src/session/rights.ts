import { createContext, use } from 'react';
import type { Permission, ProfileAnswer } from '#contracts';

export const BITS: Record<Permission, number> = {
  view: 64,
  add: 32,
  edit: 16,
  delete: 8,
  archive: 4,
  live: 2,
  security: 1,
};

export const PERMISSIONS = Object.keys(BITS) as Permission[];

export function allows({ permissions }: { permissions: number }, permission: Permission): boolean {
  return (permissions & BITS[permission]) !== 0;
}

export const UserContext = createContext<ProfileAnswer | null>(null);

export function useUser(): ProfileAnswer {
  return use(UserContext)!;
}

export type Can = (context: string, permission?: Permission) => boolean;

export function useCan(): Can {
  const { administrator, permissions } = useUser();
  return (context, permission = 'view') =>
    administrator || allows({ permissions: permissions[context] ?? 0 }, permission);
}
