import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { type ActorRef, Unavailable } from '#contracts';
import { RedisScript, pause } from '#platform';
import { Policy } from '../rights/policy.js';
import { Principal } from '../rights/principal.js';
import { ACCOUNTS_KEY, POLICY_KEY, STAMP, parseStamp } from './keys.js';
import { type LinkRecord, type TokenRecord, type UserRecord, hashToken } from './records.js';

const WAIT_FOR_MODEL_MS = 3000;

/** A record, and the user that it names. */
const lookUp = new RedisScript<(string | null)[]>(`
local record = redis.call('HGET', KEYS[1], ARGV[1])
local decoded = record and cjson.decode(record)
local userId = decoded and (decoded.userId or (decoded.by and decoded.by.userId))
return {
  redis.call('HGET', KEYS[1], '${STAMP}'), redis.call('HGET', KEYS[2], '${STAMP}'),
  record, userId and redis.call('HGET', KEYS[1], 'user:' .. userId) or false,
}
`);

export class ModelMissing extends Unavailable {
  constructor() {
    super('Access cannot be checked at the moment. Try again shortly.');
  }
}

/** Tells when an older copy of Redis is back, which may allow what has since been forbidden. */
class Newest {
  private readonly builds = new Set<string>();
  private revision = 0;

  /** Call this before asking Redis, since answers may be handled out of their order. */
  judge(): (stamp: string) => boolean {
    const floor = this.revision;
    return (stamp) => {
      const { build, revision } = parseStamp(stamp);
      if (this.builds.has(build) && revision < floor) return false;
      this.revision = this.builds.has(build) ? Math.max(this.revision, revision) : revision;
      this.builds.add(build);
      return true;
    };
  }
}

interface Found<Record> {
  record: Record | null;
  user: UserRecord | null;
  policy: Policy;
}

/** Written by the security service and read by all, so that no request calls another service. */
@Injectable()
export class AccessModel {
  private readonly accounts = new Newest();
  private readonly policies = new Newest();
  private known: Policy | undefined;
  private loading: { stamp: string; policy: Promise<Policy | null> } | undefined;

  constructor(private readonly redis: Redis) {}

  /** Null if the token is unknown, expired or revoked, or its user may not log in. */
  async authenticate(token: string, address: string | null): Promise<Principal | null> {
    const { record, user, policy } = await this.find<TokenRecord>(`token:${hashToken(token)}`);
    if (!record || (record.expiresAt && Date.parse(record.expiresAt) <= Date.now())) return null;
    const ref = { userId: record.userId, role: record.role, operator: record.kind === 'operator' };
    if (!ref.operator && !user?.active) return null;
    return Principal.of(policy, ref, user, { token: record, address });
  }

  /** With the rights that the actor has now. One who has gone has none; with no ref it is trusted. */
  async resolve(ref: ActorRef | null | undefined, name: string): Promise<Principal> {
    if (!ref) return Principal.trusted(name);
    const { record, policy } = await this.find<UserRecord>(`user:${ref.userId}`);
    return Principal.of(policy, ref, record);
  }

  /** A preview link that is not revoked, and who made it. */
  async link(id: string): Promise<{ link: LinkRecord; maker: Principal } | null> {
    const { record, user, policy } = await this.find<LinkRecord>(`link:${id}`);
    return record && { link: record, maker: Principal.of(policy, record.by, user) };
  }

  /** The revision that is enforced now. */
  async revision(): Promise<number> {
    return parseStamp((await this.redis.hget(ACCOUNTS_KEY, STAMP)) ?? ' 0').revision;
  }

  /** Null while Redis lacks it. Its first command is sent before this returns. */
  async policy(): Promise<Policy | null> {
    const isNew = this.policies.judge();
    const stamp = await this.redis.hget(POLICY_KEY, STAMP);
    if (stamp !== null && stamp === this.known?.stamp) return this.known;
    return stamp && isNew(stamp) ? this.policyAt(stamp) : null;
  }

  async requirePolicy(): Promise<Policy> {
    const policy = await this.policy();
    if (!policy) throw new ModelMissing();
    return policy;
  }

  /** After a loss of Redis the model is back within a moment, which is worth waiting for. */
  private async find<Record>(field: string): Promise<Found<Record>> {
    const deadline = Date.now() + WAIT_FOR_MODEL_MS;
    for (;;) {
      const [accountsAreNew, policyIsNew] = [this.accounts.judge(), this.policies.judge()];
      const reply = await lookUp.run(this.redis, [ACCOUNTS_KEY, POLICY_KEY], [field]);
      const [ofAccounts, ofPolicy, record, user] = reply;
      const usable = ofAccounts && ofPolicy && accountsAreNew(ofAccounts) && policyIsNew(ofPolicy);
      const policy = usable ? await this.policyAt(ofPolicy) : null;
      if (policy) return { record: parsed<Record>(record), user: parsed<UserRecord>(user), policy };
      if (Date.now() > deadline) throw new ModelMissing();
      await pause(50);
    }
  }

  private async policyAt(stamp: string): Promise<Policy | null> {
    if (stamp === this.known?.stamp) return this.known;
    if (this.loading?.stamp !== stamp) this.loading = { stamp, policy: this.load() };
    const { loading } = this;
    try {
      return await loading.policy;
    } finally {
      if (this.loading === loading) this.loading = undefined;
    }
  }

  private async load(): Promise<Policy | null> {
    const isNew = this.policies.judge();
    const { [STAMP]: stamp, ...fields } = await this.redis.hgetall(POLICY_KEY);
    if (!stamp || !isNew(stamp)) return null;
    return (this.known = Policy.parse(stamp, fields));
  }
}

function parsed<Value>(json: string | null | undefined): Value | null {
  return json ? (JSON.parse(json) as Value) : null;
}
