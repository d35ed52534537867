import { LimitExceeded } from '#contracts';
import type { Limits } from '#platform';
import type { NodeDoc } from '../store/documents.js';

/** The working copies and the live versions are each measured alone, so publishing costs no room. */
export function requireWithinSize(node: NodeDoc, copy: 'working' | 'live', limits: Limits): void {
  const versions = Object.values(node.translations).map((translation) => translation[copy]);
  const bytes = Buffer.byteLength(JSON.stringify([node.tags, node.attributes, versions]));
  if (bytes <= limits.nodeBytes) return;
  const detail = `The node would hold ${bytes} bytes in all its locales, and may hold ${limits.nodeBytes}`;
  throw new LimitExceeded(detail, 'COPPICE_MAX_NODE_BYTES');
}
