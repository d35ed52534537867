import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { StackError } from '../stack-error.js';
import { LogFile } from './log-file.js';
import { signalGroup } from './process-identity.js';
import { onAbort } from './wait.js';

const GRACE_SECONDS = 10;

/**
 * The shell waits for our go-ahead, forks a watcher and becomes the command. The watcher sleeps on
 * a pipe from us, which closes however we end. It signals only its own process group, whose id
 * cannot be reused while the watcher is in it.
 */
const TETHER = `
read -r _ <&3 || exit
(
  trap '' TERM
  read -r _ <&3
  kill -s TERM 0
  n=0
  while [ $((n += 1)) -le ${GRACE_SECONDS * 10} ] && kill -0 $$; do command -p sleep 0.1; done
  kill -s KILL 0
) >/dev/null 2>&1 &
umask 077
exec "$@" 3<&-
`;

export interface Command {
  file: string;
  args: string[];
}

export interface Surroundings {
  cwd: string;
  env: NodeJS.ProcessEnv;
  logPath: string;
  /** Runs before the command does, so the command is never alive and unrecorded. */
  onSpawn?: (pid: number) => void;
}

/** A child that is out of reach of the terminal's signals, yet does not outlive this process. */
export class TetheredProcess {
  /** Says how the command ended, once its watcher has gone too. */
  readonly ended: Promise<string>;

  private constructor(
    private readonly child: ChildProcess,
    readonly pid: number,
    readonly log: LogFile,
  ) {
    this.ended = new Promise((resolve) => {
      child.once('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
    });
  }

  static async start({ file, args }: Command, where: Surroundings): Promise<TetheredProcess> {
    const log = new LogFile(where.logPath);
    const output = openSync(log.path, 'a', 0o600);
    const child = spawn('/bin/sh', ['-c', TETHER, 'coppice-tether', file, ...args], {
      cwd: where.cwd,
      env: where.env,
      detached: true,
      stdio: ['ignore', output, output, 'pipe'],
    });
    closeSync(output);
    if (child.pid === undefined) throw (await once(child, 'error'))[0];

    const started = new TetheredProcess(child, child.pid, log);
    const tether = child.stdio[3] as Duplex;
    // A broken pipe means that the child has ended, which `ended` reports.
    tether.on('error', () => {}).resume();
    child.once('exit', () => tether.end());
    try {
      where.onSpawn?.(started.pid);
    } catch (error) {
      await started.kill();
      throw error;
    }
    tether.write('\n');
    return started;
  }

  /** Runs a command to its end and returns its output. `failure` opens the error message. */
  static async run(
    command: Command,
    where: Surroundings,
    { failure, signal }: { failure: string; signal: AbortSignal },
  ): Promise<string> {
    const task = await TetheredProcess.start(command, where);
    const forget = onAbort(signal, () => void task.kill());
    const ending = await task.ended;
    forget();
    signal.throwIfAborted();
    if (task.child.exitCode === 0) return task.log.recent();
    throw new StackError(`${failure} (${ending}):\n${task.log.tail()}`);
  }

  get running(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    // A suspended process would not see the request.
    this.child.kill('SIGCONT');
    const deadline = setTimeout(() => void this.kill(), GRACE_SECONDS * 1000);
    await this.ended;
    clearTimeout(deadline);
  }

  async kill(): Promise<void> {
    // Until Node has reaped the child, its pid cannot belong to anyone else.
    if (this.running) signalGroup(this.pid, 'SIGKILL');
    await this.ended;
  }
}
