import type { Redis } from 'ioredis';
import { treeKeys } from '../keys.js';
import { type Outline, decodeOutline } from '../outline.js';

/** Every outline, without ever blocking Redis. It is one tree only if the shape stayed the same. */
export async function* scanOutlines(redis: Redis, tree: string): AsyncGenerator<Outline[]> {
  let cursor = '0';
  do {
    const [next, fields] = await redis.hscan(treeKeys(tree).nodes, cursor, 'COUNT', 500);
    yield fields.filter((_, n) => n % 2 === 1).map(decodeOutline);
    cursor = next;
  } while (cursor !== '0');
}
