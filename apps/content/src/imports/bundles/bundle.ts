import { createHash } from 'node:crypto';
import type { OutsideNode, PortableNode, PortableRealm } from '#contracts';
import type { Listed } from '#tree-file';

/** Whole nodes of several trees that refer to each other: an export, or what a WordPress file becomes. */
export interface Bundle {
  header: { tree: string };
  listed: Listed[];
  nodeAt(at: number): PortableNode;
  outside: OutsideNode[];
  realms: (PortableRealm & { password?: string })[];
  /** Whether its ids were made up for the import, and its slugs may get a suffix. */
  isForeign?: boolean;
}

export const ANY_ID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** An id that follows from its parts. With `time`, it begins as that id does, and so sorts like it. */
export function derivedId(parts: string[], time?: string): string {
  const hex = createHash('sha256').update(parts.join('\n')).digest('hex');
  const start = time?.slice(0, 13) ?? `${hex.slice(18, 26)}-${hex.slice(26, 30)}`;
  return `${start}-7${hex.slice(0, 3)}-8${hex.slice(3, 6)}-${hex.slice(6, 18)}`;
}
