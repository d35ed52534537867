import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { freePort } from '../../libs/local-stack/src/system/ports.js';
import { Api, eventually, succeeded } from '../support/api.js';
import { type Mode, RunningPlatform } from '../support/platform.js';
import { startReceiver } from '../support/receiver.js';
import { startVarnish } from '../support/varnish.js';
import { type Kind, faultsOf, finalFaults } from './checks.js';
import { Dice } from './dice.js';
import { inflict } from './faults.js';
import { Writer } from './writer.js';

export interface ChaosOptions {
  seed: number;
  faults: string[];
  without?: string[];
  mode?: Mode;
  /** How long anything may take to come right at the end. */
  settleMs?: number;
  say?: (line: string) => void;
}

const TREES = 3;
const PATIENCE_MS = 120_000;
const WRITES_BEFORE_FAULTS = 30;

export async function runChaos(options: ChaosOptions) {
  const { seed, without, mode = 'cluster' } = options;
  const port = await freePort();
  const refused = new Set();
  const receiver = await startReceiver(({ headers: { 'webhook-id': id } }) => {
    // Every tenth request fails, but no delivery twice.
    if (receiver.requests.length % 10 !== 0 || refused.has(id)) return [200];
    refused.add(id);
    return [500];
  });
  const stops: (() => unknown)[] = [receiver.stop];
  try {
    const platform = await RunningPlatform.start(mode, {
      env: {
        COPPICE_VARNISH_URL: `http://127.0.0.1:${port}`,
        COPPICE_ALLOW_PRIVATE_TARGETS: 'true',
        COPPICE_WEBHOOK_TIMEOUT_SECONDS: '2',
        ...(without && {
          WITHOUT_SAFEGUARDS: without.join(),
          NODE_OPTIONS: `--import ${pathToFileURL(resolve('test/chaos/remove-safeguards.js'))}`,
        }),
      },
    });
    stops.push(() => platform.remove());
    const varnish = await startVarnish(platform.api.url, port);
    stops.push(varnish.stop);
    const api = new Api(varnish.url, platform.api.token);
    const writers = [];
    for (let n = 0; n < TREES; n++) {
      const site = await api.site({ key: `tree-${n}`, locales: ['en'] });
      succeeded(await eventually(() => site.read()));
      writers.push(new Writer(site, new Dice(`${seed} writer ${n}`), PATIENCE_MS));
    }
    succeeded(
      await api.admin('POST', '/webhooks', { url: receiver.url, events: ['node.published'] }),
    );

    const { found, paths, reads } = await useAndBreak(platform, writers, options);
    const patienceMs = options.settleMs ?? 45_000;
    const received = receiver.requests;
    found.push(
      ...(await finalFaults({
        platform,
        varnishUrl: varnish.url,
        writers,
        paths,
        received,
        patienceMs,
      })),
    );

    const findings: Record<string, string[]> = {};
    const errors = platform.output.split('\n').filter((line) => line.includes('"level":50'));
    for (const [kind, text] of found) (findings[kind] ??= []).push(text);
    if (errors.length > 0) findings.errors = errors;
    return { findings, reads, writes: writers.reduce((sum, each) => sum + each.acknowledged, 0) };
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}

async function useAndBreak(
  platform: RunningPlatform,
  writers: Writer[],
  { seed, faults, say }: ChaosOptions,
) {
  const [found, paths]: [[Kind, string][], Set<string>] = [[], new Set()];
  const atWork = new Set(writers);
  let [isOver, reads] = [false, 0];

  async function write(writer: Writer) {
    try {
      while (!isOver) await writer.step().then(() => setTimeout(100));
    } catch (error) {
      found.push(['writes', (error as Error).message]);
      atWork.delete(writer);
    }
  }

  async function read(writer: Writer) {
    const [dice, tree] = [
      new Dice(`${seed} reader ${writer.site.key}`),
      `/api/trees/${writer.site.key}`,
    ];
    while (!isOver) {
      const path =
        (dice.below(3) > 0 && dice.pick(writer.paths.slice(-45))) ||
        `${tree}?depth=${100 + dice.below(10)}`;
      paths.add(path);
      // Varnish may close a connection at any time.
      const reply = await writer.site.api.get(path).catch(() => null);
      if (reply) found.push(...faultsOf(writer, path, reply));
      reads++;
      await setTimeout(25);
    }
  }

  async function writing(more = 5) {
    for (const [{ site }, isThere] of writers.map((writer) => {
      const goal = writer.acknowledged + more;
      return [writer, () => writer.acknowledged >= goal || !atWork.has(writer)] as const;
    })) {
      await eventually(async () => {
        if (!isThere()) throw new Error(`${site.key} takes no writes.`);
        succeeded(await site.read('?depth=0'));
      }, PATIENCE_MS);
    }
  }

  const users = writers.flatMap((writer) => [write(writer), read(writer)]);
  const dice = new Dice(`${seed} faults`);
  try {
    await writing(WRITES_BEFORE_FAULTS);
    for (const fault of dice.shuffled(faults)) {
      const began = Date.now();
      await inflict(fault, platform, dice, writing);
      await writing();
      say?.(`${fault}: over after ${((Date.now() - began) / 1000).toFixed(1)} s`);
    }
  } catch (error) {
    found.push(['recovery', (error as Error).message]);
  }
  isOver = true;
  await Promise.all(users);
  return { found, paths, reads };
}
