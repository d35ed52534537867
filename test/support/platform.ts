import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Api, type Json } from './api.js';

export const MODES = ['embedded', 'cluster'] as const;
export type Mode = (typeof MODES)[number];

/** Both, unless a suite names the one that it usually runs in, which keeps CI within its time. */
export function modesOf(usual?: Mode): readonly Mode[] {
  return usual && !process.env.TEST_BOTH_MODES ? [usual] : MODES;
}

export const PASSWORD = 'a password for tests';
export const PURGE_SECRET = `whsec_${btoa('a secret for the purges of tests')}`;
export const BIN = resolve('bin/coppice.js');

/** Settings of the machine must not point the tests at servers that they did not start. */
export const cleanEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(MONGODB_URL|REDIS_URL|KAFKA_.*|PORT|OTEL_.*|COPPICE_(.*URL|TOKEN|MAIL_FOLDER))$/.test(
          name,
        ),
    ),
  );

export function scratchFolder(): string {
  return mkdtempSync(join(tmpdir(), 'coppice-'));
}

export function coppice(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((done) => {
    execFile(
      process.execPath,
      [BIN, ...args],
      { cwd, env: { ...cleanEnv(), ...env } },
      (error, stdout, stderr) => done({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch {
    return false;
  }
}

/** A platform that runs from a folder, whoever started it. */
export class Platform {
  constructor(
    readonly mode: Mode,
    readonly folder: string,
  ) {}

  get server(): Json {
    return JSON.parse(readFileSync(join(this.folder, '.coppice/server.json'), 'utf8'));
  }

  /** The URLs and pids of its MongoDB, Redis and Kafka. */
  get stack(): Json {
    const data = this.mode === 'cluster' ? '.coppice/cluster' : '.coppice';
    return JSON.parse(readFileSync(join(this.folder, data, 'stack.json'), 'utf8'));
  }

  /** Where a shared platform expects the servers that some suites start. */
  get ports(): { SIGN_ON_PORT: number; SMTP_PORT: number } {
    return JSON.parse(process.env[`PORTS_${this.mode}`]!);
  }

  get api(): Api {
    return new Api(this.server.url, this.server.token);
  }

  run(...args: string[]) {
    return coppice(this.folder, args);
  }
}

export interface StartOptions {
  folder?: string;
  env?: NodeJS.ProcessEnv;
  args?: string[];
}

/** The built `coppice`, as a process of its own. */
export class RunningPlatform extends Platform {
  output = '';
  readonly process: ChildProcess;

  private constructor(mode: Mode, { folder = scratchFolder(), env, args = [] }: StartOptions) {
    super(mode, folder);
    const command = mode === 'cluster' ? 'cluster' : 'start';
    this.process = spawn(process.execPath, [BIN, command, '--port', '0', ...args], {
      cwd: folder,
      env: { ...cleanEnv(), COPPICE_ADMIN_PASSWORD: PASSWORD, ...env },
    });
  }

  static start(mode: Mode, options: StartOptions = {}): Promise<RunningPlatform> {
    const platform = new RunningPlatform(mode, options);
    return new Promise((started, failed) => {
      const collect = (chunk: Buffer) => {
        platform.output += chunk.toString();
        if (/is running[^]*Admin login/.test(platform.output)) started(platform);
      };
      platform.process.stdout!.on('data', collect);
      platform.process.stderr!.on('data', collect);
      platform.process.on('close', () => failed(new Error(platform.output)));
    });
  }

  async stop(signal: NodeJS.Signals = 'SIGINT'): Promise<number | null> {
    if (this.process.exitCode === null && this.process.signalCode === null) {
      this.process.kill(signal);
      await once(this.process, 'exit');
    }
    return this.process.exitCode;
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

const shared = (mode: Mode) => new Platform(mode, process.env[`SHARED_${mode}`]!);

/** For a suite that adds processes, which an embedded platform cannot take. */
export const sharedCluster = () => shared('cluster');

/** The two platforms that most suites share. Each test makes a tree of its own in them. */
export function sharedPlatforms(usual?: Mode): Platform[] {
  return modesOf(usual).map(shared);
}
