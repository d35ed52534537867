import { inspect } from 'node:util';
import { Injectable } from '@nestjs/common';
import { AccessModel, type Principal } from '#access';
import { type JobAnswer, type JsonObject, NotFound, Problem } from '#contracts';
import { Lifetime, messageOf, withinTime } from '#platform';
import { Project, type Task } from '#project';
import { type JobKind, JobRunner } from '../jobs/job-runner.js';
import { ContentStore } from '../store/content-store.js';
import type { JobDoc } from '../store/documents.js';
import { ProjectMail } from './project-mail.js';
import { ProjectNodes } from './project-nodes.js';

interface Params {
  name: string;
  args: JsonObject;
}

const KEPT_LINES = 2000;
const LINE_LENGTH = 2000;
const SAVE_EVERY_MS = 250;

/** Runs the project's tasks. One that is cut short fails, since running it twice might do harm. */
@Injectable()
export class TaskJob implements JobKind<Params> {
  readonly name = 'task';
  readonly queue = 'tasks';

  constructor(
    private readonly project: Project,
    private readonly runner: JobRunner,
    private readonly store: ContentStore,
    private readonly nodes: ProjectNodes,
    private readonly mail: ProjectMail,
    private readonly access: AccessModel,
    private readonly lifetime: Lifetime,
  ) {
    runner.register(this);
  }

  require(name: string): Task {
    const { tasks } = this.project.extensions;
    const task = Object.hasOwn(tasks, name) ? tasks[name] : undefined;
    if (!task) throw new NotFound(`The project has no task "${name}".`);
    return task;
  }

  start(actor: Principal, params: Params): Promise<JobAnswer> {
    const { context } = this.require(params.name);
    if (context !== undefined) actor.require(context, 'add');
    return this.runner.start({ kind: this.name, actor, params }, null);
  }

  async run({ _id, params, actor, by, starts }: JobDoc<Params>): Promise<void> {
    if (starts > 0)
      throw new Problem(
        500,
        'task-failed',
        'The task was cut short, and is not run again by itself.',
      );
    const unsaved: string[] = [];
    let saving: Promise<unknown> = Promise.resolve();
    const save = (): Promise<unknown> => {
      const $each = unsaved.splice(0);
      const push = (): Promise<unknown> =>
        this.store.jobs
          .updateOne({ _id }, { $push: { output: { $each, $slice: -KEPT_LINES } } })
          .exec();
      return (saving =
        $each.length > 0 ? saving.then(push).catch(() => unsaved.unshift(...$each)) : saving);
    };
    const log = (line: unknown): void => {
      if (
        unsaved.push(
          (typeof line === 'string' ? line : inspect(line, { depth: 8 }))
            .slice(0, LINE_LENGTH)
            .toWellFormed(),
        ) >
        2 * KEPT_LINES
      )
        unsaved.splice(0, KEPT_LINES);
    };

    const timer = setInterval(() => void save(), SAVE_EVERY_MS);
    try {
      const task = this.require(params.name);
      const ms = Math.min(2 ** 30, Math.ceil((task.timeoutSeconds ?? 3600) * 1000));
      const signal = AbortSignal.any([this.lifetime.signal, AbortSignal.timeout(ms)]);
      const actorNow = (): Promise<Principal> => this.access.resolve(by, actor);
      const starter = await actorNow();
      starter.require(task.context ?? 'tasks', 'add');
      const [nodes, can] = [this.nodes.as(actorNow), starter.can.bind(starter)];
      await withinTime(ms, () =>
        task.run({ mail: this.mail.send, args: params.args, nodes, can, log, signal }),
      );
    } catch (error) {
      throw new Problem(500, 'task-failed', messageOf(error));
    } finally {
      clearInterval(timer);
      await save();
    }
  }
}
