import { createHash } from 'node:crypto';
import type { Limit, Realm } from '#contracts';
import type { Outline } from './outline.js';

/** A tree's realms, by node. */
export type Realms = ReadonlyMap<string, readonly Realm[]>;

/** Whether a working copy may be shown, given the node and its ancestors, the nearest first. */
export type Previews = (lineage: readonly Outline[], locale: string) => boolean;

const ofAnyone = new WeakMap<Realms, Clearance>();

/** What one visitor may get past in one tree. */
export class Clearance {
  /** The nodes whose own realm denies this visitor. */
  readonly closed: string[];
  /** Names what anyone sees under these realms. Null for a visitor who sees more. */
  readonly commonView: string | null;
  /** Whether a block that is limited to some visitors or times is shown. Without it, none is. */
  readonly admits?: (limit: Limit) => boolean;

  constructor(
    readonly realms: Realms,
    readonly opened: ReadonlySet<string>,
    readonly previews?: Previews,
  ) {
    this.closed = [...realms].filter(([, own]) => this.shut(own, 'deny')).map(([id]) => id);
    this.commonView = opened.size > 0 || previews ? null : digestOf(realms);
  }

  static ofAnyone(realms: Realms): Clearance {
    let clearance = ofAnyone.get(realms);
    if (!clearance) ofAnyone.set(realms, (clearance = new Clearance(realms, new Set())));
    return clearance;
  }

  /** The same for one request, at no cost for many realms. */
  admitting(admits: (limit: Limit) => boolean): Clearance {
    return Object.assign(Object.create(this) as Clearance, { admits });
  }

  /** The first of the realms that has this behaviour and is not open. */
  shut(realms: readonly Realm[], behaviour: Realm['behaviour']): Realm | undefined {
    if (realms.length === 0) return undefined;
    return realms.find((realm) => realm.behaviour === behaviour && !this.opened.has(realm.id));
  }
}

function digestOf(realms: Realms): string {
  const effects = [...realms.values()]
    .flat()
    .map(({ nodeId, behaviour, inherit }) => `${nodeId} ${behaviour} ${inherit}`);
  return createHash('sha1').update(effects.join()).digest('base64url');
}
