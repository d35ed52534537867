import { createHash } from 'node:crypto';
import type { ClientSession, mongo } from 'mongoose';
import type { Principal } from '#access';
import { Problem } from '#contracts';
import { seal, unseal } from './sealed.js';

export interface RequestDoc {
  _id: string;
  fingerprint: string;
  at: Date;
  /** What each of its transactions gave, by number. */
  steps?: Record<string, string>;
  answer?: string;
}

interface KeptAnswer {
  status: number;
  headers: Record<string, unknown>;
  body: unknown;
}

/** Does a transaction's work, unless an earlier try of the request has: then it gives what that did. */
export type Step = <Result>(session: ClientSession, work: () => Promise<Result>) => Promise<Result>;

const digest = (...parts: unknown[]): Buffer =>
  createHash('sha256').update(JSON.stringify(parts)).digest();

const byActor = new WeakMap<Principal, KeyedRequest>();

/** Call it once for each transaction, before its first attempt. */
export function nextStepOf(actor: Principal): Step {
  return byActor.get(actor)?.nextStep() ?? ((_, work) => work());
}

/** One try of a request that has an `Idempotency-Key`. */
export class KeyedRequest {
  private readonly _id: string;
  private readonly secret: Buffer;
  private readonly first: Pick<RequestDoc, 'fingerprint' | 'at'>;
  private steps = 0;

  constructor(
    private readonly requests: mongo.Collection<RequestDoc>,
    actor: Principal,
    key: string,
    request: unknown[],
  ) {
    this._id = digest('id', actor.ref, key).toString('base64url');
    this.secret = digest('secret', actor.ref, key);
    this.first = { fingerprint: digest(key, ...request).toString('base64url'), at: new Date() };
    byActor.set(actor, this);
  }

  /** How far earlier tries have come. */
  async begin(): Promise<'first' | 'unanswered' | KeptAnswer> {
    const { _id, first } = this;
    const known = await this.requests.findOneAndUpdate(
      { _id },
      { $setOnInsert: first },
      { upsert: true },
    );
    if (!known) return 'first';
    if (known.fingerprint !== first.fingerprint)
      throw new Problem(
        422,
        'idempotency-key-reused',
        'This Idempotency-Key was used for another request.',
      );
    return known.answer ? unseal<KeptAnswer>(this.secret, known.answer) : 'unanswered';
  }

  nextStep(): Step {
    const number = this.steps++;
    return async <Result>(session: ClientSession, work: () => Promise<Result>): Promise<Result> => {
      const done = (await this.requests.findOne({ _id: this._id }, { session }))?.steps?.[number];
      if (done) return unseal<Result>(this.secret, done);
      const result = await work();
      await this.set(`steps.${number}`, result, session);
      return result;
    };
  }

  keep(answer: KeptAnswer): Promise<void> {
    return this.set('answer', answer);
  }

  /** Frees the key of a request that has changed nothing. */
  async forget(): Promise<void> {
    const untouched = { steps: { $exists: false }, answer: { $exists: false } };
    await this.requests.deleteOne({ _id: this._id, ...untouched });
  }

  private async set(path: string, value: unknown, session?: ClientSession): Promise<void> {
    const update = { $set: { [path]: seal(this.secret, value) }, $setOnInsert: this.first };
    await this.requests.updateOne({ _id: this._id }, update, { upsert: true, session });
  }
}
