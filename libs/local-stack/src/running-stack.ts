import { catalog } from './catalog.js';
import type { DataFolder } from './data-folder.js';
import { launchOnFreePorts, type ServerPlan } from './launch.js';
import { messageOf, StackError } from './stack-error.js';
import { SupervisedServer } from './supervised-server.js';
import type { LocalServer, LocalStack, Say, ServerName } from './types.js';

export class RunningStack implements LocalStack {
  private readonly servers = new Map<ServerName, SupervisedServer>();
  private isOpen = false;
  private stopped: Promise<void> | undefined;

  constructor(
    private readonly folder: DataFolder,
    readonly env: Record<string, string>,
    private readonly say: Say,
  ) {}

  async add(name: ServerName, plan: ServerPlan, signal: AbortSignal): Promise<void> {
    const { running, ports } = await launchOnFreePorts(plan, signal);
    const observer = { say: this.say, onPidChange: () => this.refreshStatus() };
    this.servers.set(name, new SupervisedServer(plan, ports, running, observer));
    this.env[catalog[name].variable] = plan.recipe.address(ports);
  }

  /** Only now does stack.json appear, so its readers never see part of a stack. */
  open(): void {
    this.publishStatus();
    this.isOpen = true;
  }

  server(name: ServerName): LocalServer {
    const server = this.servers.get(name);
    if (!server) throw new StackError(`${catalog[name].label} was not started by this stack.`);
    return server;
  }

  stop(): Promise<void> {
    return (this.stopped ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.isOpen = false;
    await Promise.all([...this.servers.values()].map((server) => server.retire()));
    this.folder.release();
  }

  private refreshStatus(): void {
    try {
      if (this.isOpen) this.publishStatus();
    } catch (error) {
      // A full disk may be why a server died; it must not take the owner down too.
      this.say(`Cannot update stack.json: ${messageOf(error)}`);
    }
  }

  private publishStatus(): void {
    const pids = Object.fromEntries([...this.servers].map(([name, { pid }]) => [name, pid]));
    this.folder.publishStatus({ env: this.env, pids });
  }
}
