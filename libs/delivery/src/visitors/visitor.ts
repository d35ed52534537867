import { createHash } from 'node:crypto';
import type { LinkRecord, Policy, Principal } from '#access';
import type { Permission, Realm } from '#contracts';
import { Clearance, type Previews } from '#read-model';

export interface Credentials {
  user?: Principal;
  passwordHash?: string;
  /** From a cookie: what stands for each password that the visitor has given before. */
  unlocked?: string[];
  /** Whose rights a preview goes by, and the link if it is of one page alone. */
  preview?: { rights: Principal; link?: LinkRecord };
}

/** The hash holds the platform's secret salt, so this cannot be made from a guess. */
export function proofOf(passwordHash: string): string {
  return createHash('sha256').update(passwordHash).digest('hex').slice(0, 32);
}

/** Whoever asks the delivery API, as far as they have proved it. */
export class Visitor {
  static readonly ANYONE = new Visitor({});

  constructor(private readonly credentials: Credentials) {}

  /** For an admin route, whose guard knows the user. */
  static previewingAs(user: Principal): Visitor {
    return new Visitor({ preview: { rights: user } });
  }

  get userName(): string | null {
    return this.credentials.user?.name ?? null;
  }

  get isPreviewing(): boolean {
    return this.credentials.preview !== undefined;
  }

  /** Whether the request holds a secret that no cache may keep, even if it opens nothing. */
  get hasSecret(): boolean {
    return this.isPreviewing || this.credentials.passwordHash !== undefined;
  }

  /** A user's preview of a tree that is not theirs is refused, and not shown as if it had no drafts. */
  requirePreviewOf(tree: string, locale: string): void {
    const { preview } = this.credentials;
    if (preview && !preview.link) preview.rights.in(tree).requireSomewhere('view', locale);
  }

  clearance(policy: Policy, tree: string, locale: string): Clearance {
    const realms = policy.realmsIn(tree);
    if (this === Visitor.ANYONE) return Clearance.ofAnyone(realms);
    const opened = [...realms.values()].flat().filter((realm) => this.opens(realm, locale));
    return new Clearance(realms, new Set(opened.map(({ id }) => id)), this.previews(tree, locale));
  }

  private opens(realm: Realm, locale: string): boolean {
    const { user, passwordHash, unlocked = [] } = this.credentials;
    if (realm.type === 'plain_password')
      return (
        realm.passwordHash === passwordHash ||
        (unlocked.length > 0 && unlocked.includes(proofOf(realm.passwordHash ?? '')))
      );
    return user?.opens(realm, locale) ?? false;
  }

  private previews(tree: string, locale: string): Previews | undefined {
    if (!this.credentials.preview) return undefined;
    const { rights, link } = this.credentials.preview;
    if (link && (link.tree !== tree || link.locale !== locale)) return undefined;
    return (lineage, at) => {
      const ids = lineage.map(({ id }) => id);
      const ownPart = ids.slice(0, lineage.findIndex(({ role }) => role === 'page') + 1);
      const can = (permission: Permission): boolean => rights.in(tree).can(permission, ids, at);
      if (!link) return can('view');
      // Asked at each use, so that a realm also closes the links that are older than it.
      const passes = !rights.policy.isUnderRealm(tree, ids) || can('security');
      return ownPart.includes(link.nodeId) && can('view') && passes;
    };
  }
}
