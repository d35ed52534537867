import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { Actor, AdminApi, NeedsInTree, type Principal } from '#access';
import {
  type ByNodeQuery,
  type CreateRealmInput,
  Forbidden,
  type List,
  type Realm,
  type RealmAnswer,
  type UpdateRealmInput,
  byNodeQuery,
  createRealmInput,
  listSchema,
  pageOf,
  realmAnswer,
  toList,
  updateRealmInput,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { Nodes } from '../nodes/nodes.js';
import { Realms, realmIn } from './realms.js';

@AdminApi('realms')
@Controller('admin/api/realms')
export class RealmsController {
  constructor(
    private readonly directory: Directory,
    private readonly realms: Realms,
    private readonly nodes: Nodes,
  ) {}

  @Get()
  @NeedsInTree('security')
  @Answers(200, 'List the realms that you may manage', listSchema('realms', realmAnswer))
  async list(
    @Actor() actor: Principal,
    @Query({ schema: byNodeQuery }) query: ByNodeQuery,
  ): Promise<List<'realms', RealmAnswer>> {
    const matches = [...(await this.directory.policy()).realmsById.values()].filter(
      ({ tree, nodeId }) => tree === (query.tree ?? tree) && nodeId === (query.nodeId ?? nodeId),
    );
    const all = await this.nodes.permitted(actor, matches, 'security');
    return toList('realms', pageOf(all, query).map(answerOf), all.length, query);
  }

  @Get(':id')
  @NeedsInTree('security')
  @Answers(200, 'Read a realm; its password is never shown', realmAnswer)
  async find(@Actor() actor: Principal, @Param('id') id: string): Promise<RealmAnswer> {
    const stored = realmIn(await this.directory.policy(), id);
    const [realm] = await this.nodes.permitted(actor, [stored], 'security');
    if (!realm) throw Forbidden.lacking('security', "on the realm's node");
    return answerOf(realm);
  }

  @Post()
  @NeedsInTree('security')
  @Answers(201, 'Protect a node or its branch', realmAnswer)
  async create(
    @Calling() call: Call,
    @Body({ schema: createRealmInput }) input: CreateRealmInput,
  ): Promise<RealmAnswer> {
    return answerOf(await this.realms.create(call, input));
  }

  @Put(':id')
  @NeedsInTree('security')
  @Answers(200, 'Replace the members that the body names', realmAnswer)
  async update(
    @Calling() call: Call,
    @Param('id') id: string,
    @Body({ schema: updateRealmInput }) input: UpdateRealmInput,
  ): Promise<RealmAnswer> {
    return answerOf(await this.realms.update(call, id, input));
  }

  @Delete(':id')
  @NeedsInTree('security')
  @Answers(204, 'Lift a realm')
  delete(@Calling() call: Call, @Param('id') id: string): Promise<void> {
    return this.realms.delete(call, id);
  }
}

function answerOf(realm: Realm): RealmAnswer {
  const { id, name, tree, nodeId, type, behaviour, inherit, role, users } = realm;
  return { id, name, tree, nodeId, type, behaviour, inherit, role, users };
}
