import { Injectable } from '@nestjs/common';
import type { Principal } from '#access';
import {
  adminNodesQuery,
  createNodeInput,
  nodeChanges,
  parseInput,
  saveQuery,
  workflowAction,
} from '#contracts';
import type { Nodes } from '#project';
import { listNodes } from '../lists/list-nodes.js';
import { answerOf } from '../nodes/node-answer.js';
import { NodeCommands } from '../nodes/node-request.js';
import { createNode, updateNode } from '../nodes/save-node.js';
import { TreeCommands } from '../store/tree-commands.js';
import { takeAction } from '../workflow/with-action.js';

/** Gives project code the same commands as the admin API, with the same checks. */
@Injectable()
export class ProjectNodes {
  constructor(
    private readonly commands: TreeCommands,
    private readonly nodes: NodeCommands,
  ) {}

  /** The actor is asked for anew with each call, since its rights can change during a task. */
  as(actorNow: () => Principal | Promise<Principal>): Nodes {
    const { commands, nodes } = this;
    return {
      list: async (tree, query = {}) =>
        commands.read(tree, await actorNow(), (snapshot) =>
          listNodes(snapshot, parseInput(adminNodesQuery, query)),
        ),
      find: async (tree, ref, locale) =>
        nodes.read({ actor: await actorNow(), tree, ref, locale }, answerOf),
      async create(tree, input, options = {}) {
        const [checked, saving] = [
          parseInput(createNodeInput, input),
          parseInput(saveQuery, options),
        ];
        return (
          await commands.run(tree, await actorNow(), (edit) => createNode(edit, checked, saving))
        ).answer;
      },
      async update(tree, ref, changes, options = {}) {
        const [checked, { action, locale }] = [
          parseInput(nodeChanges, changes),
          parseInput(saveQuery, options),
        ];
        const written = await nodes.change(
          { actor: await actorNow(), tree, ref, locale },
          (edit, node, at) => updateNode(edit, node, checked, { action, locale: at }),
        );
        return written.answer;
      },
      async act(tree, ref, action, locale) {
        const checked = parseInput(workflowAction, action);
        return (
          await nodes.change({ actor: await actorNow(), tree, ref, locale }, (...found) =>
            takeAction(...found, checked),
          )
        ).answer;
      },
    };
  }
}
