import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { depthFirst } from '#hierarchy';
import { SLICE } from '../read/tree-reader.js';
import type { LiveNode } from '../read/live-node.js';
import { branchOf } from './nodes.js';

export function etagOf(body: Buffer): string {
  return `"${createHash('sha1').update(body).digest('base64url')}"`;
}

/** A branch as JSON, `depth` levels down. `describe` gives each node's members but `children`. */
export async function nestedJson(
  root: LiveNode,
  depth = Infinity,
  describe: (node: LiveNode, level: number) => object = branchOf,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let json = '';
  let separator = '';
  let written = 0;
  for (const step of depthFirst([root], { maxDepth: depth + 1 })) {
    if (step.event === 'leave') {
      json += ']}';
      separator = ',';
      continue;
    }
    const members = JSON.stringify(describe(step.node, step.depth - 1)).slice(0, -1);
    json += `${separator}${members},"childrenCount":${step.node.childrenCount},"children":[`;
    separator = '';
    if (++written % SLICE === 0) {
      chunks.push(Buffer.from(json));
      json = '';
      await setImmediate();
    }
  }
  return Buffer.concat([...chunks, Buffer.from(json)]);
}
