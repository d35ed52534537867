import { hash } from 'node:crypto';
import { type Fallbacks, type NodeState, limitOf, localeChain, pointerOf } from '#contracts';
import { factsOf } from '../lists/facts.js';
import type { Body, LiveVersion, Outline } from '../outline.js';

/** What a node's projection depends on beside the node. */
export interface Setting {
  tree: string;
  fallbacks: Fallbacks;
}

export interface Projected {
  outline: Outline;
  /** As JSON, by locale. */
  bodies: Map<string, string>;
}

/** The node as if its working copies were published, unless they all are. */
export function projectDraft(
  node: NodeState | { id: string },
  revision: number,
  setting: Setting,
): Projected | undefined {
  if (!('translations' in node) || node.deletedAt) return undefined;
  const all = Object.entries(node.translations);
  if (all.every(([, { status, live }]) => status === 'published' && live)) return undefined;
  const translations = Object.fromEntries(
    all.map(([locale, translation]) => [locale, { ...translation, live: translation.working }]),
  );
  return project({ ...node, translations }, revision, setting);
}

/** What a node is to the read model. Fallbacks are resolved here, so that no read has to. */
export function project(
  node: NodeState | { id: string },
  revision: number,
  { tree, fallbacks }: Setting,
): Projected {
  const bodies = new Map<string, string>();
  const empty = { id: node.id, revision, live: {}, former: [] };
  if (!('translations' in node)) {
    const gone = {
      parentId: null,
      position: 'a0',
      role: 'gone',
      key: null,
      visible: false,
    } as const;
    return { outline: { ...empty, ...gone, tags: [] }, bodies };
  }

  const { parentId, position, key, visible, tags, attributes, translations } = node;
  const outline: Outline = {
    ...empty,
    parentId,
    position,
    role: node.reachable ? 'page' : 'block',
    key,
    visible,
    tags,
  };
  for (const locale of new Set([...Object.keys(translations), ...Object.keys(fallbacks)])) {
    for (const at of localeChain(fallbacks, locale)) {
      const {
        live,
        publishedAt = null,
        modifiedAt = publishedAt,
        formerUrls = [],
      } = translations[at] ?? {};
      for (const url of formerUrls)
        outline.former.push([locale, url.parentId, url.slug, url.until]);
      if (!live || node.deletedAt) continue;
      if (outline.live[locale]) {
        // The URL that it had while this version stood in.
        if (parentId !== null && node.reachable)
          outline.former.push([locale, parentId, live.slug, 1]);
        continue;
      }
      const body = JSON.stringify({
        fields: live.fields,
        checkedAs: live.checkedAs,
        attributes,
        references: live.references,
      } satisfies Body);
      const digest = hash(
        'sha1',
        body + JSON.stringify([tags, publishedAt, modifiedAt]),
        'base64url',
      );
      const pointer = pointerOf(live);
      const target = pointer?.nodeId ?? pointer?.url ?? null;
      const version: LiveVersion = [
        live.title,
        live.slug,
        publishedAt,
        digest.slice(0, 16),
        live.type,
        target,
        at === locale ? null : at,
        modifiedAt === null ? null : Date.parse(modifiedAt),
      ];
      const facts = node.reachable && factsOf(tree, live);
      if (facts) version[8] = facts;
      const limit = !node.reachable && limitOf(live.fields);
      if (limit) version.push(null, limit);
      outline.live[locale] = version;
      bodies.set(locale, body);
    }
  }
  return { outline, bodies };
}
