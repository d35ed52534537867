import { hash } from 'node:crypto';
import { Problem } from '#contracts';
import type { NodeDoc } from '../store/documents.js';

/** Names the moment at which a node was read, as its count of saves. */
export function hashOf({ _id, edits }: Pick<NodeDoc, '_id' | 'edits'>): string {
  const check = hash('sha1', `${_id} ${edits}`, 'hex').slice(0, 12);
  return check + edits.toString(16);
}

export function hashIn(
  body: { _hash?: string },
  { ifMatch }: { ifMatch?: string },
): string | undefined {
  return body._hash ?? ifMatch?.replace(/^(W\/)?"|"$/g, '');
}

export function checkHashIfGiven(
  node: NodeDoc,
  locale: string,
  ...sent: Parameters<typeof hashIn>
): void {
  const hash = hashIn(...sent);
  if (hash !== undefined) requireFresh(node, locale, hash);
}

/** A save in another locale is no conflict, so translators can work side by side. */
export function requireFresh(node: NodeDoc, locale: string, hash: string | undefined): void {
  if (hash === undefined) {
    const detail = 'Send the _hash that you read with the node, in the body or as If-Match.';
    throw new Problem(428, 'hash-required', detail);
  }
  const edits = parseInt(hash.slice(12), 16);
  const lastEdit = Math.max(node.sharedEditedAt, node.translations[locale]?.editedAt ?? 0);
  if (hash === hashOf({ _id: node._id, edits }) && edits >= lastEdit) return;
  const detail = 'The node was changed since you read it. Read it again, or save with force=true.';
  throw new Problem(409, 'edit-conflict', detail, { code: 1103 });
}
