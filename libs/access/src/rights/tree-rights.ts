import {
  ALL_PERMISSIONS,
  Forbidden,
  PERMISSIONS,
  type Permission,
  appliesAtOnce,
} from '#contracts';
import type { Lineage, RoleSet } from './role-set.js';

/** What someone may do in one tree. */
export class TreeRights {
  private readonly marksIn = new Map<string | undefined, Set<string>>();

  constructor(
    readonly tree: string,
    private readonly limits: readonly RoleSet[],
  ) {}

  get areUnlimited(): boolean {
    return this.limits.length === 0;
  }

  maskAt(lineage: Lineage, locale: string | undefined): number {
    let mask = ALL_PERMISSIONS;
    for (const set of this.limits) mask &= set.decide(this.tree, lineage, locale).mask;
    // Where nothing is published by hand, nobody needs the right to.
    return appliesAtOnce(this.tree) && mask & PERMISSIONS.view ? mask | PERMISSIONS.live : mask;
  }

  can(permission: Permission, lineage: Lineage, locale: string): boolean {
    return (this.maskAt(lineage, locale) & PERMISSIONS[permission]) !== 0;
  }

  require(permission: Permission, lineage: Lineage, locales: readonly string[]): void {
    const locale = locales.find((each) => !this.can(permission, lineage, each));
    if (locale !== undefined)
      throw Forbidden.lacking(permission, `on the node ${lineage[0]} in ${locale}`);
  }

  /** The nodes at which a decision can differ from that for the parent. */
  marks(locale?: string): ReadonlySet<string> {
    let marks = this.marksIn.get(locale);
    if (!marks) {
      marks = new Set(this.limits.flatMap((set) => set.marks(this.tree, locale)));
      this.marksIn.set(locale, marks);
    }
    return marks;
  }

  /** False only if no node at all has the permission. With no locale, any will do. */
  somewhere(permission: Permission, locale?: string): boolean {
    return this.limits.every((set) => {
      const has = (lineage: Lineage): boolean => this.allows(set, permission, lineage, locale);
      return has([]) || set.marks(this.tree, locale).some((id) => has([id]));
    });
  }

  /** True only if every node has the permission. */
  everywhere(permission: Permission, locale: string): boolean {
    return this.limits.every((set) => {
      const has = (lineage: Lineage): boolean => this.allows(set, permission, lineage, locale);
      return has([]) && set.marks(this.tree, locale).every((id) => has([id]));
    });
  }

  requireSomewhere(permission: Permission, locale?: string): void {
    if (this.somewhere(permission, locale)) return;
    const where = `in the tree "${this.tree}"${locale === undefined ? '' : ` in ${locale}`}`;
    throw Forbidden.lacking(permission, where);
  }

  private allows(set: RoleSet, permission: Permission, lineage: Lineage, locale?: string): boolean {
    return (set.decide(this.tree, lineage, locale).mask & PERMISSIONS[permission]) !== 0;
  }
}
