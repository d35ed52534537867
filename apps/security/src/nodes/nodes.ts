import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import type { Principal } from '#access';
import {
  Forbidden,
  InvalidInput,
  NotFound,
  type Permission,
  SETTINGS_TREE,
  type TreeSettings,
  Unavailable,
  nodeId,
  timeOfId,
} from '#contracts';
import { pause } from '#platform';
import { Catalog, Structure, TreeUnavailable } from '#read-model';

export interface Place {
  tree: string;
  settings: TreeSettings;
  nodeId: string;
  lineage: string[];
}

interface OnNode {
  tree: string;
  nodeId: string;
}

const RECENT_MS = 60_000;

/** The locale that a request names, or the default one. */
export function localeIn({ settings: { locales } }: Place, asked: string | undefined): string {
  const locale = asked ?? locales[0];
  if (locale !== undefined && locales.includes(locale)) return locale;
  throw InvalidInput.at('locale', `"${asked}" is not one of the tree's: ${locales.join(', ')}`);
}

/** Where nodes are, as the projector has it. This service keeps no tree of its own. */
@Injectable()
export class Nodes {
  constructor(private readonly redis: Redis) {}

  /** A node that was just created is waited for. With `path`, it is a body that names the node. */
  async locate(tree: string, ref: string, path?: string): Promise<Place> {
    const isId = nodeId.safeParse(ref).success;
    const isNew = isId && Math.abs(Date.now() - timeOfId(ref)) < RECENT_MS;
    const deadline = Date.now() + (isNew ? 5000 : isId ? 0 : 1500);
    for (;;) {
      const isLast = Date.now() >= deadline;
      const structure = await this.structureOf(tree, [ref], !isLast);
      const [lineage, settings] = [structure?.lineageOf(ref), structure?.state?.settings];
      if (lineage && settings && tree !== SETTINGS_TREE)
        return { tree, settings, lineage, nodeId: lineage[0] ?? ref };
      if (isLast) break;
      await pause(20);
    }
    const message = `The tree "${tree}" has no node "${ref}"`;
    throw path ? InvalidInput.at(path, message) : new NotFound(`${message}.`);
  }

  /** Those of the nodes that exist, by id. */
  async lineagesOf(tree: string, ids: Iterable<string>): Promise<Map<string, string[]>> {
    const wanted = [...new Set(ids)];
    const structure = wanted.length > 0 ? await this.structureOf(tree, wanted) : null;
    const lineages = new Map<string, string[]>();
    for (const id of wanted) {
      const lineage = structure?.lineageOf(id);
      if (lineage) lineages.set(id, lineage);
    }
    return lineages;
  }

  /** Entries and realms hold in every locale, so they take the permission in each. */
  require(actor: Principal, place: Place, ...permissions: Permission[]): void {
    for (const permission of permissions)
      actor.in(place.tree).require(permission, place.lineage, place.settings.locales);
  }

  async requireOnBranch(actor: Principal, top: Place, ...permissions: Permission[]): Promise<void> {
    this.require(actor, top, ...permissions);
    const rights = actor.in(top.tree);
    for (const lineage of (await this.lineagesOf(top.tree, rights.marks())).values()) {
      if (!lineage.includes(top.nodeId)) continue;
      const lacking = permissions.find((permission) =>
        top.settings.locales.some((locale) => !rights.can(permission, lineage, locale)),
      );
      if (lacking) throw Forbidden.lacking(lacking, `on a node below ${top.nodeId}`);
    }
  }

  /** Those of the things on whose node the actor has the permission in every locale. */
  async permitted<Thing extends OnNode>(
    actor: Principal,
    things: Thing[],
    permission: Permission,
  ): Promise<Thing[]> {
    if (actor.isAdministrator) return things;
    const permitted = new Set<Thing>();
    for (const tree of new Set(things.map((thing) => thing.tree))) {
      const [rights, ofTree] = [actor.in(tree), things.filter((thing) => thing.tree === tree)];
      if (!rights.somewhere(permission)) continue;
      const structure = await this.structureOf(
        tree,
        ofTree.map(({ nodeId }) => nodeId),
      );
      const locales = structure?.state?.settings?.locales ?? [];
      for (const thing of ofTree) {
        const lineage = structure?.lineageOf(thing.nodeId);
        if (lineage && locales.every((locale) => rights.can(permission, lineage, locale)))
          permitted.add(thing);
      }
    }
    return things.filter((thing) => permitted.has(thing));
  }

  async trees(): Promise<Map<string, TreeSettings>> {
    const { trees, complete } = await new Catalog(this.redis).read();
    if (!complete) throw new Unavailable('The trees are being rebuilt. Try again shortly.');
    return new Map(
      [...trees].flatMap(([key, { settings }]) =>
        settings && !settings.deleted && key !== SETTINGS_TREE ? [[key, settings] as const] : [],
      ),
    );
  }

  /** Null if there is no such tree, or with `patient` if it is not there yet. */
  async structureOf(tree: string, refs: string[], patient = false): Promise<Structure | null> {
    const structure = await Structure.read(this.redis, tree, refs);
    if (structure.state?.ready) return structure;
    if (patient) return null;
    const { complete, trees } = await new Catalog(this.redis).read();
    if (complete && !trees.has(tree)) return null;
    throw new TreeUnavailable(tree);
  }
}
