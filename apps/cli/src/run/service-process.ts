import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { ServeOptions } from './run.commands.js';
import type { Report } from './serve.js';
import type { ServiceName } from './service-names.js';

const RESTART_AFTER_MS = 500;
const KILL_AFTER_MS = 15_000;

/** One service of a local cluster. If it dies it is started again, on the same port. */
export class ServiceProcess {
  url = '';
  private child: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;
  private stopping = false;

  constructor(
    readonly name: ServiceName,
    private options: ServeOptions,
    private readonly env: NodeJS.ProcessEnv,
    private readonly on: { notice(line: string): void; restarted: () => void },
  ) {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  start(): Promise<void> {
    const { host, port, project } = this.options;
    const args = ['serve', this.name, '--host', host, '--port', String(port), '--project', project];
    // Detached, so that a Ctrl-C reaches this process alone, which stops the services in order.
    const child = fork(new URL('../main.js', import.meta.url), args, {
      env: this.env,
      detached: true,
    });
    this.child = child;
    return new Promise((resolve, reject) => {
      child.on('message', (started: Report) => {
        if ('notice' in started) return this.on.notice(started.notice);
        this.url = started.url;
        this.options = { host, project, port: Number(new URL(started.url).port || 80) };
        resolve();
      });
      child.once('exit', () => {
        reject(new Error(`The ${this.name} service did not start.`));
        if (this.url && !this.stopping) this.startAgain();
      });
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    clearTimeout(this.restart);
    const { child } = this;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    const overdue = setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS);
    child.kill('SIGTERM');
    await once(child, 'exit');
    clearTimeout(overdue);
  }

  private startAgain(): void {
    console.log(`The ${this.name} service has ended; starting it again.`);
    this.restart = setTimeout(() => {
      this.start().then(this.on.restarted, () => undefined);
    }, RESTART_AFTER_MS);
  }
}
