import {
  type ExecutionContext,
  Injectable,
  applyDecorators,
  createParamDecorator,
} from '@nestjs/common';
import { ApiParam, ApiQuery } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { actorOf } from '#access';
import { type NodeAnswer, localeQuery, parseInput } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi, type Written } from '../written.js';
import { answerOf } from './node-answer.js';

/** Who asks about which node in which locale. */
export interface NodeRequest {
  actor: string;
  tree: string;
  ref: string;
  locale?: string;
  ifMatch?: string;
}

export const NODE_ROUTE = 'admin/api/trees/:tree/nodes/:id';

/** The `NodeRequest` of a route below `NODE_ROUTE`. */
export const Asked = createParamDecorator((_: unknown, context: ExecutionContext): NodeRequest => {
  const request = context
    .switchToHttp()
    .getRequest<FastifyRequest<{ Params: { tree: string; id: string } }>>();
  const { locale } = parseInput(localeQuery, request.query);
  const { tree, id: ref } = request.params;
  return {
    actor: actorOf(request).username,
    tree,
    ref,
    locale,
    ifMatch: request.headers['if-match'],
  };
});

/** For a controller of `NODE_ROUTE`. */
export function NodeApi(area: string): ClassDecorator {
  return applyDecorators(
    ContentApi(area),
    ApiParam({ name: 'tree', type: String }),
    ApiParam({ name: 'id', type: String, description: "A node's id or key" }),
    ApiQuery({ name: 'locale', type: String, required: false }),
  );
}

@Injectable()
export class NodeCommands {
  constructor(private readonly commands: TreeCommands) {}

  read<Answer>(
    { tree, ref, locale }: NodeRequest,
    query: (tree: TreeSnapshot, node: NodeDoc, locale: string) => Promise<Answer>,
  ): Promise<Answer> {
    return this.commands.read(tree, async (snapshot) =>
      query(snapshot, (await snapshot.require(ref)).node, snapshot.locale(locale)),
    );
  }

  run<Answer>(
    { actor, tree, ref, locale }: NodeRequest,
    command: (edit: TreeEdit, node: NodeDoc, locale: string) => Promise<Answer>,
  ): Promise<Written<Answer>> {
    return this.commands.run(tree, actor, async (edit) =>
      command(edit, (await edit.require(ref)).node, edit.locale(locale)),
    );
  }

  /** Runs a command, and answers with the node that it returns. */
  change(
    request: NodeRequest,
    command: (edit: TreeEdit, node: NodeDoc, locale: string) => NodeDoc | Promise<NodeDoc>,
  ): Promise<Written<NodeAnswer>> {
    return this.run(request, async (edit, node, locale) =>
      answerOf(edit, await command(edit, node, locale), locale),
    );
  }
}
