import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { RedisScript } from '#platform';

/** What a token stands for. */
export interface Grant {
  tokenId: string;
  userId: string;
  username: string;
  expiresAt: string | null;
}

/** One hash: the revision, and each token's grant under the token's hash. */
const KEY = 'coppice:v1:access';

const write = new RedisScript<number>(`
local expected, revision, replace = unpack(ARGV, 1, 3)
if (redis.call('HGET', KEYS[1], 'revision') or '') ~= expected then return 0 end
if replace == '1' then redis.call('UNLINK', KEYS[1]) end
for n = 4, #ARGV, 2 do
  if ARGV[n + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[n])
  else redis.call('HSET', KEYS[1], ARGV[n], ARGV[n + 1]) end
end
redis.call('HSET', KEYS[1], 'revision', revision)
return 1
`);

/** Tokens are long and random, so a fast hash is enough. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

/** Written by the security service and read by all, so that no request calls another service. */
@Injectable()
export class AccessModel {
  constructor(private readonly redis: Redis) {}

  /** `missing`: Redis has lost the model, so nothing can be said of any token. */
  async grantOf(token: string): Promise<Grant | null | 'missing'> {
    const [revision, json] = await this.redis.hmget(KEY, 'revision', hashToken(token));
    if (!revision) return 'missing';
    const grant = json ? (JSON.parse(json) as Grant) : null;
    return grant?.expiresAt && Date.parse(grant.expiresAt) <= Date.now() ? null : grant;
  }

  async revision(): Promise<number | null> {
    const revision = await this.redis.hget(KEY, 'revision');
    return revision === null ? null : Number(revision);
  }

  /** Takes the model from one revision to another. False if it was not at `from`. */
  async write(
    revisions: { from: number | null; to: number },
    grants: ReadonlyMap<string, Grant | null>,
    mode: 'change' | 'replace',
  ): Promise<boolean> {
    const pairs = [...grants].flatMap(([hash, grant]) => [
      hash,
      grant ? JSON.stringify(grant) : '',
    ]);
    const args = [revisions.from ?? '', revisions.to, Number(mode === 'replace'), ...pairs];
    return (await write.run(this.redis, [KEY], args)) === 1;
  }
}
