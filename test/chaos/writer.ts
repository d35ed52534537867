import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { type Json, type Reply, type Site, eventually, succeeded } from '../support/api.js';
import type { Dice } from './dice.js';

export interface Node {
  id: string;
  title: string;
  /** The title that visitors get. */
  live: string | null;
  isProtected?: boolean;
  parent?: Node;
  children: Node[];
}

const MAX_NODES = 30;

export const branchOf = (node: Node): Node[] => [node, ...node.children.flatMap(branchOf)];

/** Titles and nesting, of a tree that was served. */
export const shapeOf = ({ title, children }: Json): string => `${title}(${children.map(shapeOf)})`;

function visible({ live, isProtected, children }: Node): Json[] {
  return live === null || isProtected ? [] : [{ title: live, children: children.flatMap(visible) }];
}

const numberOf = (revision: string) => Number(revision.split('.').at(-1));

/** The only editor of a tree, who therefore knows each state that it has had. */
export class Writer {
  readonly root: Node;
  /** What visitors may have seen. A state is here before its write is sent. */
  readonly shapes = new Set<string>();
  /** Every page that was made, whatever became of it. */
  readonly paths: string[] = [];
  /** The revisions that each publish lies between. */
  readonly publishes: { nodeId: string; after: number; upTo: number }[] = [];
  acknowledged = 0;
  private count = 0;

  constructor(
    readonly site: Site,
    private readonly dice: Dice,
    private readonly patienceMs: number,
  ) {
    this.root = { id: site.rootId, title: 'Home', live: 'Home', children: [] };
    this.shapes.add(this.shape);
  }

  get shape(): string {
    return shapeOf(visible(this.root)[0]);
  }

  async step(): Promise<void> {
    const open = branchOf(this.root).filter(({ isProtected }) => !isProtected);
    const [node, other] = [this.dice.pick(open), this.dice.pick(open)];
    const [path, throwOfTen] = [`/nodes/${node.id}`, this.dice.below(10)];
    const isFull = branchOf(this.root).length > MAX_NODES;

    if (node === this.root || (throwOfTen < 3 && !isFull)) {
      await this.create(other, 'Page', true);
    } else if (isFull || throwOfTen === 3) {
      this.detach(node);
      await this.write('DELETE', path);
    } else if (throwOfTen === 4) {
      await this.createProtected();
    } else if (throwOfTen === 5) {
      node.title = this.title('DRAFT');
      await this.write('PUT', `${path}?force=true`, { title: node.title });
    } else if (throwOfTen === 6 && node.live !== null) {
      node.live = null;
      await this.write('POST', `${path}/unpublish`);
    } else if (throwOfTen === 7 && other !== node.parent && !branchOf(node).includes(other)) {
      this.detach(node);
      (node.parent = other).children.push(node);
      await this.write('POST', `${path}/move`, { parentId: other.id });
    } else {
      await this.publish(node, 'Page');
    }
  }

  private title(kind: string): string {
    return `${kind} ${++this.count}`;
  }

  private detach(node: Node): void {
    node.parent!.children = node.parent!.children.filter((each) => each !== node);
  }

  private async create(parent: Node, kind: string, isLive: boolean): Promise<Node> {
    const title = this.title(kind);
    const node: Node = { id: '', title, live: isLive ? title : null, parent, children: [] };
    parent.children.push(node);
    // Now and then the answer counts as lost.
    const times = this.dice.below(4) === 0 ? 2 : 1;
    const path = isLive ? '/nodes?action=publish' : '/nodes';
    const { body } = await this.write('POST', path, { parentId: parent.id, title }, times);
    node.id = body.id;
    const { key } = this.site;
    this.paths.push(
      `/api/trees/${key}/nodes/${node.id}`,
      this.site.pagePath(body.url),
      `${body.url}?site=${key}`,
    );
    return node;
  }

  private async publish(node: Node, kind: string): Promise<void> {
    node.live = node.title = this.title(kind);
    await this.write('PUT', `/nodes/${node.id}?force=true&action=publish`, { title: node.title });
  }

  /** It is published only once its realm is said to be enforced. */
  private async createProtected(): Promise<void> {
    const node = await this.create(this.root, 'DRAFT', false);
    node.isProtected = true;
    await eventually(async () => succeeded(await this.site.read('?depth=0')), this.patienceMs);
    const realm = { name: 'Members', tree: this.site.key, nodeId: node.id };
    const { status } = await this.send('POST', '/realms', {
      ...realm,
      type: 'plain_password',
      password: 'sesame',
    });
    if (status === 201 || status === 200) await this.publish(node, 'SECRET');
  }

  private async write(method: string, path: string, body?: Json, times = 1): Promise<Reply> {
    this.shapes.add(this.shape);
    const reply = await this.send(method, `/trees/${this.site.key}${path}`, body, times);
    const { id: nodeId } = succeeded(reply) ?? {};
    const after = numberOf(this.site.revision);
    this.site.revision = reply.headers.get('coppice-revision')!;
    if (path.includes('action=publish'))
      this.publishes.push({ nodeId, after, upTo: numberOf(this.site.revision) });
    this.acknowledged++;
    return reply;
  }

  /** Tries with one key until there is an answer that is no outage. */
  private async send(method: string, path: string, body?: Json, times = 1): Promise<Reply> {
    const headers = { 'idempotency-key': randomUUID() };
    const deadline = Date.now() + this.patienceMs;
    while (Date.now() < deadline) {
      const reply = await this.site.api.admin(method, path, body, headers).catch(() => null);
      if (!reply || reply.status === 503) await setTimeout(100);
      else if (reply.status >= 300 && reply.status !== 409)
        throw new Error(`${method} ${path} got ${reply.status}: ${reply.text}`);
      else if (--times === 0) return reply;
    }
    throw new Error(`${method} ${path} was never answered.`);
  }
}
