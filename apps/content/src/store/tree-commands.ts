import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import type { ClientSession } from 'mongoose';
import type { Principal } from '#access';
import { NotFound } from '#contracts';
import { type Step, nextStepOf } from '#idempotency';
import { Config, inTransaction } from '#platform';
import { Project } from '#project';
import { Written } from '../written.js';
import { ContentStore } from './content-store.js';
import type { TreeDoc } from './documents.js';
import { TreeEdit } from './tree-edit.js';
import { TreeSnapshot } from './tree-snapshot.js';

type Command<Answer> = (edit: TreeEdit) => Promise<Answer>;

/** Runs each command as one transaction, and a tree's commands one after another. */
@Injectable()
export class TreeCommands {
  private readonly queues = new Map<string, Mutex>();

  constructor(
    private readonly store: ContentStore,
    private readonly config: Config,
    private readonly project: Project,
  ) {}

  read<Answer>(
    key: string,
    actor: Principal,
    query: (tree: TreeSnapshot) => Promise<Answer>,
  ): Promise<Answer> {
    return this.store.database.getClient().withSession({ snapshot: true }, async (session) => {
      const tree = await this.store.trees.findById(key, null, { session }).lean();
      return query(new TreeSnapshot(this.store, session, existing(key, tree), this.project, actor));
    });
  }

  run<Answer>(
    key: string,
    actor: Principal,
    command: Command<Answer>,
    step?: Step,
  ): Promise<Written<Answer>> {
    return this.runOn(key, actor, (found) => existing(key, found), command, step);
  }

  /**
   * `open` gets the stored tree, which may be missing or deleted, and says what to work on. `step`
   * keeps a repeated request from doing it twice.
   */
  async runOn<Answer>(
    key: string,
    actor: Principal,
    open: (found: TreeDoc | null) => TreeDoc,
    command: Command<Answer>,
    step = nextStepOf(actor),
  ): Promise<Written<Answer>> {
    const { database, trees } = this.store;
    let committed = (): void => undefined;
    const attempt = async (session: ClientSession): Promise<Written<Answer>> => {
      // Writing the tree locks it against other processes: two opposite moves cannot both pass.
      const found = await trees
        .findByIdAndUpdate(key, { $inc: { revision: 1 } }, { session })
        .lean();
      const expected = JSON.stringify(found && { ...found, revision: found.revision + 1 });
      const edit = new TreeEdit(
        this.store,
        session,
        open(found),
        this.project,
        actor,
        this.config.limits,
      );
      const answer = await command(edit);
      committed = await edit.flush();
      if (JSON.stringify(edit.tree) !== expected) {
        await trees.replaceOne({ _id: key }, edit.tree, { session, upsert: true });
      }
      return new Written(answer, { tree: key, revision: edit.tree.revision });
    };

    // Waiting in line is several times faster than colliding and trying again.
    const queue = this.queues.get(key) ?? new Mutex();
    this.queues.set(key, queue);
    try {
      const { answer, revision } = await queue.runExclusive(() =>
        inTransaction(database, (session) => {
          committed = () => undefined;
          return step(session, () => attempt(session));
        }),
      );
      committed();
      return new Written(answer, revision);
    } finally {
      if (!queue.isLocked()) this.queues.delete(key);
    }
  }
}

function existing(key: string, tree: TreeDoc | null): TreeDoc {
  if (!tree || tree.settings.deleted) throw new NotFound(`There is no tree "${key}".`);
  return tree;
}
