import {
  type ExecutionContext,
  Injectable,
  applyDecorators,
  createParamDecorator,
} from '@nestjs/common';
import { ApiParam, ApiQuery } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { type Principal, actorOf } from '#access';
import { type NodeAnswer, localeQuery, parseInput } from '#contracts';
import { can, requireOn } from '../rights/on-node.js';
import type { NodeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi, type Written } from '../written.js';
import { answerOf } from './node-answer.js';

/** Who asks about which node in which locale. */
export interface NodeRequest {
  actor: Principal;
  tree: string;
  ref: string;
  locale?: string;
  /** For what concerns all locales alike: with none named, any that the actor may view will do. */
  inAnyLocale?: true;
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
    actor: actorOf(request),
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

/** Whatever else a request needs, it takes `view` on its node. */
export async function viewed(
  tree: TreeSnapshot,
  request: Pick<NodeRequest, 'ref' | 'locale' | 'inAnyLocale'>,
): Promise<[node: NodeDoc, locale: string]> {
  const { node } = await tree.require(request.ref);
  const { locales } = tree.tree.settings;
  const viewable = request.inAnyLocale && locales.find((at) => can(tree, node, 'view', at));
  const locale = tree.locale(request.locale ?? viewable);
  requireOn(tree, node, 'view', [locale]);
  return [node, locale];
}

@Injectable()
export class NodeCommands {
  constructor(private readonly commands: TreeCommands) {}

  read<Answer>(
    request: NodeRequest,
    query: (tree: TreeSnapshot, node: NodeDoc, locale: string) => Promise<Answer>,
  ): Promise<Answer> {
    return this.commands.read(request.tree, request.actor, async (tree) =>
      query(tree, ...(await viewed(tree, request))),
    );
  }

  run<Answer>(
    request: NodeRequest,
    command: (edit: TreeEdit, node: NodeDoc, locale: string) => Promise<Answer>,
  ): Promise<Written<Answer>> {
    return this.commands.run(request.tree, request.actor, async (edit) =>
      command(edit, ...(await viewed(edit, request))),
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
