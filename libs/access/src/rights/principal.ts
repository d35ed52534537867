import {
  ALL_PERMISSIONS,
  type ActorRef,
  EVERY_TREE,
  Forbidden,
  PERMISSIONS,
  type Permission,
  type Realm,
  treeOfContext,
} from '#contracts';
import type { TokenRecord, UserRecord } from '../model/records.js';
import { Policy } from './policy.js';
import { RoleSet } from './role-set.js';
import { TreeRights } from './tree-rights.js';

interface Request {
  token: TokenRecord;
  address: string | null;
}

const NO_POLICY = new Policy('', []);

/** Who acts, with the rights of one moment. */
export class Principal {
  /** Each must allow: a token with a role can do no more than its owner. */
  private readonly limits: RoleSet[];
  private readonly trees = new Map<string, TreeRights>();

  private constructor(
    readonly name: string,
    readonly policy: Policy,
    /** Null for the platform itself. */
    readonly ref: ActorRef | null,
    private readonly roles: RoleSet | null,
    readonly request?: Request,
  ) {
    const ofToken = ref?.role ? RoleSet.of(policy, ref.role) : null;
    this.limits = [roles, ofToken].filter((set) => set && !set.isAdministrator) as RoleSet[];
  }

  static of(policy: Policy, ref: ActorRef, user: UserRecord | null, request?: Request): Principal {
    const holder = user?.active ? user : { roles: [], groups: [] };
    const roles = ref.operator ? null : new RoleSet(policy, holder);
    const name = user?.username ?? (ref.operator ? 'operator' : 'a deleted user');
    return new Principal(name, policy, ref, roles, request);
  }

  /** The platform acting by itself, or for someone whose right to this was checked already. */
  static trusted(name: string): Principal {
    return new Principal(name, NO_POLICY, null, null);
  }

  get isAdministrator(): boolean {
    return this.limits.length === 0;
  }

  /** Whether it holds any role of the admin, as a site's member does not. */
  get isStaff(): boolean {
    return this.limits.every((set) => set.kept().length > 0);
  }

  get namedLocales(): string[] {
    return this.roles?.namedLocales ?? [];
  }

  /** With no locale, every role counts. */
  maskIn(context: string, locale?: string): number {
    return this.limits.reduce(
      (mask, set) => mask & set.inContext(context, locale),
      ALL_PERMISSIONS,
    );
  }

  can(context: string, permission: Permission, locale?: string): boolean {
    return (this.maskIn(context, locale) & PERMISSIONS[permission]) !== 0;
  }

  require(context: string, permission: Permission, locale?: string): void {
    if (this.can(context, permission, locale)) return;
    throw Forbidden.lacking(permission, `in "${context}"${locale ? ` in ${locale}` : ''}`);
  }

  in(tree: string): TreeRights {
    let rights = this.trees.get(tree);
    if (!rights) this.trees.set(tree, (rights = new TreeRights(tree, this.limits)));
    return rights;
  }

  canInSomeTree(permission: Permission): boolean {
    const contexts = this.limits.flatMap((set) =>
      set.kept().flatMap(({ permissions }) => Object.keys(permissions)),
    );
    const named = contexts.flatMap((context) => treeOfContext(context) ?? []);
    return [EVERY_TREE, ...named, ...this.policy.entries.keys()].some((tree) =>
      this.in(tree).somewhere(permission),
    );
  }

  /** Whether it is the same user, and is not limited to less than the other was. */
  standsFor(other: ActorRef | null | undefined): boolean {
    const { ref } = this;
    if (this.isAdministrator || !ref || !other) return this.isAdministrator;
    return (
      !other.operator && ref.userId === other.userId && (ref.role ?? other.role) === other.role
    );
  }

  holds(roleId: string, locale?: string): boolean {
    return (this.ref?.role ?? roleId) === roleId && (this.roles?.holds(roleId, locale) ?? false);
  }

  /** A realm admits those that it names, and no administrator besides. */
  opens({ type, tree, role, users }: Realm, locale: string): boolean {
    const { ref, roles } = this;
    if (!ref) return false;
    if (type === 'bearer_user') return ref.role === null && users.includes(ref.userId);
    if (type !== 'bearer_role' || role === null) return false;
    if (this.holds(role, locale)) return true;
    // A front end's token, made by someone who may read the whole tree anyway.
    const ofOwner = new TreeRights(tree, roles ? [roles] : []);
    return ref.role === role && ofOwner.everywhere('view', locale);
  }
}
