import { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Redis } from 'ioredis';
import {
  type DeliveryQuery,
  NotFound,
  type Revision,
  allHostsOf,
  deliveryQuery,
  parseInput,
} from '#contracts';
import { Config, Load, Logger, PROBLEM_JSON, metrics } from '#platform';
import { Project } from '#project';
import { etagOf, tagOf } from '#read-model';
import { Visitor } from '../visitors/visitor.js';
import { Visitors } from '../visitors/visitors.js';
import { type Answer, type Content, json, send } from './answer.js';
import { NO_STORE, cachingHeaders } from './caching.js';
import { RealmsChanged } from './confirm-read.js';
import { Freshness, type Probe } from './freshness.js';
import { MemoryCache, requestKey, sameMoment } from './memory-cache.js';
import { type Target, treeNamed } from './pick-tree.js';
import { Revisions } from './revisions.js';
import { NobodyWaits, Turn } from './turn.js';
import { type Grounds, Visit, markOf } from './visit.js';

export type Render = (visit: Visit) => Promise<Content>;

interface Located {
  tree: string;
  stamp: Probe;
}

interface Asked {
  reply: FastifyReply;
  query: DeliveryQuery;
  visitor: Visitor;
}

interface Job extends Asked {
  target: Target;
  render: Render;
}

const SLOW_MS = 500;

/** The URL may hold a link's token, and what it shows is not for search engines. */
const OF_A_PREVIEW = {
  'x-roadiz-preview': '1',
  'x-robots-tag': 'noindex',
  'referrer-policy': 'no-referrer',
};

/** What every delivery route has in common: the tree, freshness, tags, validators and caching. */
@Injectable()
export class Delivery {
  private readonly underWay = new Map<string, { stamp: Probe; answer: Promise<Answer> }>();

  private readonly grounds: Grounds;

  constructor(
    redis: Redis,
    project: Project,
    logger: Logger,
    private readonly freshness: Freshness,
    private readonly revisions: Revisions,
    private readonly memory: MemoryCache,
    private readonly visitors: Visitors,
    private readonly load: Load,
    config: Config,
  ) {
    this.grounds = { redis, freshness, project, config, logger };
  }

  async serve(
    reply: FastifyReply,
    query: DeliveryQuery,
    target: Target,
    render: Render,
    known?: Visitor,
  ): Promise<void> {
    const visitor = known ?? (await this.visitors.identify(reply.request.raw, query));
    const answer = await this.answer({ reply, query, target, render, visitor });
    const refusal = this.load.holdAnswer(reply.raw, answer.body);
    if (refusal) throw refusal;
    metrics.answers.inc({ cache: 'miss' });
    send(reply.request.raw, reply.hijack().raw, answer);
  }

  /** For a route that streams its answer itself. */
  async visit<Result>(
    reply: FastifyReply,
    query: DeliveryQuery,
    target: Target,
    read: (visit: Visit) => Promise<Result>,
  ): Promise<Result> {
    const visitor = await this.visitors.identify(reply.request.raw, query);
    return this.at(query.minRevision, target, (located) =>
      this.inVisit({ reply, query, visitor }, located, read),
    );
  }

  /** For work outside any request, which sees what anyone may. */
  async alone<Result>(
    key: string,
    host: string,
    url: string,
    read: (visit: Visit) => Promise<Result>,
  ): Promise<Result> {
    const request = Object.assign(new IncomingMessage(new Socket()), { url, headers: { host } });
    const query = parseInput(
      deliveryQuery,
      Object.fromEntries(new URL(url, 'http://any.invalid').searchParams),
    );
    const { tree, stamp } = await this.locate(treeNamed(key));
    return read(new Visit(this.grounds, tree, stamp, request, query, Visitor.ANYONE));
  }

  /** Whether no tree has changed since a visit gave its `marks`. */
  async areCurrent(marks: [tree: string, mark: string][]): Promise<boolean> {
    const checks = marks.map(
      async ([tree, mark]) => markOf(await this.freshness.probe(tree), tree) === mark,
    );
    return !(await Promise.all(checks)).includes(false);
  }

  private answer(job: Job): Promise<Answer> {
    const { query, target, visitor } = job;
    const isRead = job.reply.request.method !== 'POST';
    if (isRead && !query.minRevision && visitor === Visitor.ANYONE) return this.share(job);
    return this.at(query.minRevision, target, (located) => this.produce(job, located));
  }

  private async at<Result>(
    revision: Revision | undefined,
    target: Target,
    read: (located: Located) => Promise<Result>,
  ): Promise<Result> {
    if (!revision) return read(await this.locate(target));
    return this.revisions.after(revision, async (stamp) => {
      const tree = target.pick(stamp.catalog);
      return read(tree === revision.tree ? { tree, stamp } : await this.locate(target));
    });
  }

  /** Equal requests that come at once are answered by one read, which matters for a large tree. */
  private async share(job: Job): Promise<Answer> {
    const located = await this.locate(job.target);
    const key = requestKey(job.reply.request.raw);
    const running = this.underWay.get(key);
    if (running && sameMoment(running.stamp, located.stamp)) {
      const answer = await running.answer.catch((error: unknown) => {
        if (!(error instanceof NobodyWaits)) throw error;
      });
      if (
        answer?.isLasting &&
        (answer.stamps.length === 1 || (await this.memory.isCurrent(answer)))
      )
        return answer;
    }

    const mine = { stamp: located.stamp, answer: this.produce(job, located) };
    this.underWay.set(key, mine);
    try {
      const answer = await mine.answer;
      this.memory.keep(key, answer);
      return answer;
    } finally {
      if (this.underWay.get(key) === mine) this.underWay.delete(key);
    }
  }

  private async locate(target: Target): Promise<Located> {
    let guess: string | undefined;
    try {
      guess = target.pick(this.freshness.catalog);
    } catch {
      // Only a fresh catalog may say no.
    }
    for (;;) {
      const stamp = await this.freshness.probe(guess);
      const tree = target.pick(stamp.catalog);
      if (tree === guess) return { tree, stamp };
      guess = tree;
    }
  }

  /** Begins again if the realms change meanwhile, unless the request may have had an effect. */
  private async inVisit<Result>(
    { reply: { request }, query, visitor }: Asked,
    { tree, stamp }: Located,
    read: (visit: Visit) => Promise<Result>,
  ): Promise<Result> {
    for (let now = stamp; ; now = await this.freshness.probe(tree)) {
      const turn = new Turn(request.socket);
      try {
        return await read(new Visit(this.grounds, tree, now, request.raw, query, visitor, turn));
      } catch (error) {
        if (!(error instanceof RealmsChanged) || request.method === 'POST') throw error;
      } finally {
        turn.end();
      }
    }
  }

  private produce(job: Job, located: Located): Promise<Answer> {
    return this.inVisit(job, located, (visit) => this.render(job, visit));
  }

  private async render(job: Job, visit: Visit): Promise<Answer> {
    const { reply, query, target, visitor } = job;
    if (target.host !== undefined) {
      visit.tags.add(tagOf.host(target.host));
      if (!allHostsOf(visit.settings).includes(target.host)) visit.tags.add(tagOf.host('*'));
    }

    const began = performance.now();
    // A 404 is cached and tagged like a page, so that it is purged when the page appears.
    const content = await job.render(visit).catch((error: unknown): Content => {
      if (!(error instanceof NotFound)) throw error;
      return { ...json(error), status: 404, type: PROBLEM_JSON };
    });
    const { status = 200, body } = content;

    const stamps = [...visit.stamps];
    // Both purges of a change may have come and gone while a slow answer was being made.
    const isOvertaken =
      performance.now() - began > SLOW_MS && !(await this.memory.isCurrent({ stamps }));
    if (isOvertaken) visit.expiresIn(0);
    const caching = cachingHeaders(visit, {
      control: content.control,
      taken: ['link', 'location', 'content-security-policy', 'x-coppice-audience'].reduce(
        (sum, name) => sum + String(content.headers?.[name] ?? '').length,
        0,
      ),
    });

    // CORS names Origin here, though every origin gets the same answer.
    reply.removeHeader('vary');
    const headers = {
      ...(reply.getHeaders() as Answer['headers']),
      ...content.headers,
      ...caching,
      ...(query.minRevision && !visit.isPrivate && NO_STORE),
      ...(visitor.isPreviewing && OF_A_PREVIEW),
      'content-type': content.type,
      'content-length': body.length,
      etag: content.etag ?? etagOf(body),
    };
    const isLasting = !visit.isPrivate && visit.expiresInSeconds === undefined;
    return { status, headers, body, isLasting, stamps };
  }
}
