import { type Json, type Reply, eventually, http, succeeded } from '../support/api.js';
import type { Platform } from '../support/platform.js';
import type { Received } from '../support/receiver.js';
import { type Writer, branchOf, shapeOf } from './writer.js';

export type Kind =
  'writes' | 'redis' | 'varnish' | 'leaks' | 'trees' | 'answers' | 'webhooks' | 'recovery';

/** What is wrong with an answer that a visitor got at any time. */
export function* faultsOf(writer: Writer, path: string, reply: Reply): Generator<[Kind, string]> {
  const isTree = path.startsWith(`/api/trees/${writer.site.key}?`);
  const leak = /(DRAFT|SECRET) \d+/.exec(reply.text);
  if (leak) yield ['leaks', `${path} showed ${leak[0]}`];
  if (!(isTree ? [200, 503] : [200, 301, 401, 404, 503]).includes(reply.status))
    yield ['answers', `${path} got ${reply.status}: ${reply.text.slice(0, 200)}`];
  if (isTree && reply.status === 200 && !writer.shapes.has(shapeOf(reply.body)))
    yield ['trees', `${path} never was ${shapeOf(reply.body)}`];
}

export interface Aftermath {
  platform: Platform;
  varnishUrl: string;
  writers: Writer[];
  /** What visitors have asked for. */
  paths: Set<string>;
  received: Received[];
  patienceMs: number;
}

/** What is wrong once the writers have stopped, and stays so. */
export async function finalFaults(after: Aftermath): Promise<[Kind, string][]> {
  const checks = {
    writes: lostWrites,
    redis: differences,
    webhooks: missingWebhooks,
    varnish: stalePages,
  };
  const found: [Kind, string][] = [];
  for (const [kind, check] of Object.entries(checks)) {
    let faults: string[] = [];
    await eventually(async () => {
      faults = await check(after).catch((error: Error) => [error.message]);
      if (faults.length > 0) throw new Error();
    }, after.patienceMs).catch(() => undefined);
    for (const fault of faults) found.push([kind as Kind, fault]);
  }
  return found;
}

async function lostWrites({ writers }: Aftermath): Promise<string[]> {
  const faults = [];
  for (const { site, root } of writers) {
    for (const { id, children } of branchOf(root)) {
      const list = succeeded(await site.admin('GET', `/nodes?parentId=${id}&limit=100`));
      const [stored, written] = [list._embedded.nodes, children].map((nodes) =>
        nodes.map(({ title }: Json) => title).join(),
      );
      if (stored !== written) faults.push(`${site.key}: MongoDB has ${stored}, and not ${written}`);
    }
  }
  return faults;
}

async function differences({ platform, writers }: Aftermath): Promise<string[]> {
  const faults = [];
  for (const { site, shape } of writers) {
    const served = shapeOf(succeeded(await platform.api.get(`/api/trees/${site.key}`)));
    if (served !== shape) faults.push(`${site.key}: Redis has ${served}, and not ${shape}`);
  }
  if (faults.length > 0) return faults;
  const { code, stdout, stderr } = await platform.run('verify');
  return code === 0 ? [] : (stdout + stderr).trim().split('\n');
}

async function missingWebhooks({ writers, received }: Aftermath): Promise<string[]> {
  const arrived = received.filter(({ status }) => status === 200).map(({ body }) => body.data);
  return writers.flatMap(({ publishes }) =>
    publishes
      .filter(
        ({ nodeId, after, upTo }) =>
          !arrived.some((data) => {
            const revision = Number(data.revision.split('.').at(-1));
            return data.nodeId === nodeId && revision > after && revision <= upTo;
          }),
      )
      .map(({ nodeId, upTo }) => `Nothing told of ${nodeId} at revision ${upTo}`),
  );
}

/** A path that was found fresh stays so, since nobody writes. */
async function stalePages({ platform, varnishUrl, paths }: Aftermath): Promise<string[]> {
  const { url } = platform.api;
  const answerOf = async (origin: string, path: string) => {
    const { status, text } = await http(origin + path);
    return `${status} ${text.replaceAll(varnishUrl, url)}`;
  };
  const faults = [];
  for (const path of paths) {
    const [cached, fresh] = await Promise.all([answerOf(varnishUrl, path), answerOf(url, path)]);
    if (cached === fresh && !fresh.startsWith('503')) paths.delete(path);
    else {
      const at = Math.max(0, [...fresh].findIndex((_, n) => fresh[n] !== cached[n]) - 30);
      faults.push(`${path} has ${cached.slice(at, at + 90)}, and not ${fresh.slice(at, at + 90)}`);
    }
  }
  return faults;
}
