import {
  ADMIN_SYSTEM,
  ALL_PERMISSIONS,
  type Assignment,
  EVERY_TREE,
  type RoleAnswer,
  SETTINGS_TREE,
  treeContext,
} from '#contracts';
import type { Policy } from './policy.js';

/** A node's id, then those of its ancestors, the nearest first. */
export type Lineage = readonly string[];

export interface Holder {
  roles: readonly Assignment[];
  groups: readonly string[];
}

export interface Holding {
  role: RoleAnswer;
  locales: string[] | null;
  /** The names of the groups that it comes through. */
  via: string[];
}

export interface Decision {
  mask: number;
  /** The node whose entries decide; null if the context does. */
  nodeId: string | null;
}

/** The roles that someone holds, and what they allow by Sulu's rules. */
export class RoleSet {
  readonly holdings: Holding[] = [];
  readonly isAdministrator: boolean;
  private readonly keptIn = new Map<string | undefined, RoleAnswer[]>();

  constructor(
    readonly policy: Policy,
    holder: Holder,
  ) {
    const holders = new Map([['', { holder, via: [] as string[] }]]);
    for (const { holder, via } of holders.values()) {
      for (const { role: id, locales } of holder.roles) {
        const role = policy.roles.get(id);
        if (role) this.holdings.push({ role, locales, via });
      }
      for (const id of holder.groups) {
        const group = policy.groups.get(id);
        if (group && !holders.has(id))
          holders.set(id, { holder: group, via: [...via, group.name] });
      }
    }
    this.isAdministrator = this.holdings.some(({ role }) => role.administrator);
  }

  /** Of these roles alone, in every locale. */
  static of(policy: Policy, ...ids: string[]): RoleSet {
    return new RoleSet(policy, { roles: ids.map((role) => ({ role, locales: null })), groups: [] });
  }

  get namedLocales(): string[] {
    return this.holdings.flatMap(({ locales }) => locales ?? []);
  }

  /** With no locale, in any. */
  holds(roleId: string, locale?: string): boolean {
    return this.holdings.some(
      ({ role, locales }) =>
        role.id === roleId && (locale === undefined || (locales?.includes(locale) ?? true)),
    );
  }

  /** The roles of the admin that count in a locale. With no locale, all do. */
  kept(locale?: string): RoleAnswer[] {
    let kept = this.keptIn.get(locale);
    if (!kept) {
      kept = [...new Set(this.holdings.map(({ role }) => role))].filter(
        ({ id, system }) => system === ADMIN_SYSTEM && this.holds(id, locale),
      );
      this.keptIn.set(locale, kept);
    }
    return kept;
  }

  inContext(context: string, locale?: string): number {
    if (this.isAdministrator) return ALL_PERMISSIONS;
    return this.kept(locale).reduce((mask, role) => mask | contextMask(role, context), 0);
  }

  /** The nearest node with an entry for any of the roles decides, and failing that the context. */
  decide(tree: string, lineage: Lineage, locale: string | undefined): Decision {
    if (this.isAdministrator) return { mask: ALL_PERMISSIONS, nodeId: null };
    const [roles, onNodes] = [this.kept(locale), this.policy.entriesIn(tree)];
    for (const nodeId of lineage) {
      const entries = onNodes.get(nodeId);
      const masks = entries ? roles.flatMap(({ id }) => entries[id] ?? []) : [];
      if (masks.length > 0) return { mask: masks.reduce((a, b) => a | b), nodeId };
    }
    return { mask: roles.reduce((mask, role) => mask | treeMask(role, tree), 0), nodeId: null };
  }

  /** The nodes that have an entry for any of the roles. Nowhere else can a decision change. */
  marks(tree: string, locale?: string): string[] {
    const roles = this.isAdministrator ? [] : this.kept(locale);
    const marks: string[] = [];
    for (const [nodeId, entries] of this.policy.entriesIn(tree))
      if (roles.some(({ id }) => id in entries)) marks.push(nodeId);
    return marks;
  }
}

function contextMask({ permissions }: RoleAnswer, context: string): number {
  return Object.hasOwn(permissions, context) ? (permissions[context] ?? 0) : 0;
}

/** Settings are nodes too, but are reached through their own area alone. */
export function treeMask(role: RoleAnswer, tree: string): number {
  if (tree === SETTINGS_TREE) return 0;
  return contextMask(role, treeContext(tree)) | contextMask(role, treeContext(EVERY_TREE));
}
