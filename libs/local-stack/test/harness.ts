import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Redis } from 'ioredis';
import mongoose, { type mongo } from 'mongoose';
import { catalog } from '../src/catalog.js';
import type { StackStatus } from '../src/data-folder.js';
import { startStack, type LocalStack, type ServerName } from '../src/index.js';
import { cacheDirOf } from '../src/install/cache.js';
import { chooseSource } from '../src/install/choose-source.js';
import { thisMachine } from '../src/install/machine.js';
import { obtain, type LocalSource } from '../src/install/obtain.js';
import { waitUntil } from '../src/system/wait.js';

export const ALL: ServerName[] = ['mongodb', 'redis', 'kafka'];

/** Without the URLs of any stack that the test run itself uses. */
export const cleanEnv = { ...process.env };
for (const { variable } of Object.values(catalog)) delete cleanEnv[variable];

const cleanups: (() => unknown)[] = [];

export async function cleanUp(): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'local stack é '));
  cleanups.push(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export async function start(
  dataDir: string,
  servers: ServerName[],
  env: NodeJS.ProcessEnv = {},
): Promise<LocalStack & { said: string[] }> {
  const said: string[] = [];
  const say = (line: string): void => void said.push(line);
  const stack = await startStack({ dataDir, servers, env: { ...cleanEnv, ...env }, say });
  cleanups.push(() => stack.stop());
  return Object.assign(stack, { said });
}

export interface Owner {
  pid: number;
  child: ChildProcess;
  output: () => string;
  exited: Promise<unknown>;
}

/** Leads a process group, as a command in a terminal does. */
export function spawnOwner(dataDir: string, servers: ServerName[]): Owner {
  const script = resolve('libs/local-stack/test/owner.ts');
  const child = spawn(
    process.execPath,
    ['--import', 'jiti/register', script, dataDir, ...servers],
    {
      env: cleanEnv,
      detached: true,
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  let output = '';
  child.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
  const exited = once(child, 'exit');
  cleanups.push(async () => {
    child.kill('SIGTERM');
    await exited;
  });
  return { pid: child.pid!, child, output: () => output, exited };
}

export async function readyOwner(dataDir: string, servers: ServerName[]): Promise<Owner> {
  const owner = spawnOwner(dataDir, servers);
  await until(() => owner.output() !== '');
  if (owner.output() !== 'ready\n') throw new Error(owner.output());
  return owner;
}

export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  if (await waitUntil(condition, { timeoutMs: 60_000 })) return;
  throw new Error(`Never came true: ${String(condition)}`);
}

export function statusOf(dataDir: string): StackStatus {
  return JSON.parse(readFileSync(join(dataDir, 'stack.json'), 'utf8')) as StackStatus;
}

export function recordedPid(dataDir: string, name: ServerName): number {
  const record = readFileSync(join(dataDir, name, 'process.json'), 'utf8');
  return (JSON.parse(record) as { pid: number }).pid;
}

/** The command lines in the servers' process groups, which include their watchers. */
export function processesOf(pids: (number | undefined)[]): string[] {
  return execFileSync('ps', ['-Aww', '-o', 'pgid=,stat=,args='], { encoding: 'utf8' })
    .split('\n')
    .filter((line) => pids.includes(parseInt(line)) && !/^\s*\d+\s+Z/.test(line));
}

export function portOf(address: string | undefined): number {
  return Number(/127\.0\.0\.1:(\d+)/.exec(address ?? '')?.[1]);
}

/** Holds a port as an unrelated program might: it accepts connections and says nothing. */
export async function occupy(port: number): Promise<() => void> {
  const server = createServer((socket) => socket.on('error', () => {}).resume());
  await once(server.listen(port, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close());
  return () => void server.close();
}

export function script(body: string, name = 'script'): string {
  const path = join(tempFolder(), name);
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

export function installed(name: ServerName): Promise<string> {
  const cacheDir = cacheDirOf(cleanEnv);
  const machine = thisMachine(cleanEnv, cacheDir);
  const source = chooseSource(name, machine) as LocalSource;
  return obtain(name, source, {
    machine,
    cacheDir,
    say() {},
    signal: new AbortController().signal,
  });
}

export async function withMongo<T>(
  url: string | undefined,
  work: (client: mongo.MongoClient) => Promise<T>,
): Promise<T> {
  const client = new mongoose.mongo.MongoClient(url!);
  return work(client).finally(() => client.close());
}

export async function withRedis<T>(
  url: string | undefined,
  work: (client: Redis) => Promise<T>,
): Promise<T> {
  const client = new Redis(url!, { retryStrategy: null }).on('error', () => {});
  return work(client).finally(() => client.disconnect());
}

export async function remember({ env }: Pick<LocalStack, 'env'>, text: string): Promise<void> {
  await withMongo(env.MONGODB_URL, (db) => db.db().collection('notes').insertOne({ text }));
  await withRedis(env.REDIS_URL, (redis) => redis.set('note', text));
}

/** What MongoDB and Redis kept of `remember`. */
export function recall({ env }: Pick<LocalStack, 'env'>): Promise<unknown[]> {
  return Promise.all([
    withMongo(env.MONGODB_URL, async (db) => {
      return (await db.db().collection<{ text: string }>('notes').findOne())?.text;
    }),
    withRedis(env.REDIS_URL, (redis) => redis.get('note')),
  ]);
}
