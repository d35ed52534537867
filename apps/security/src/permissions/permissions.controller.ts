import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import {
  Actor,
  AdminApi,
  type Entries,
  NeedsInTree,
  NeedsStaff,
  type Policy,
  type Principal,
  RoleSet,
} from '#access';
import {
  ADMIN_SYSTEM,
  type ExplainQuery,
  type Explanation,
  InvalidInput,
  type List,
  type NodePermissionsAnswer,
  type NodePermissionsInput,
  type Paging,
  explainQuery,
  explanation,
  listSchema,
  nodePermissionsAnswer,
  nodePermissionsInput,
  pageOf,
  paging,
  toList,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { given } from '../directory/names.js';
import { Grants } from '../grants/grants.js';
import { Nodes, type Place, localeIn } from '../nodes/nodes.js';
import { SecurityStore } from '../store/security-store.js';
import { findUser, requireUser } from '../users/user-docs.js';
import { explain } from './explain.js';

type Row = Omit<NodePermissionsAnswer, 'inherited'>;

@AdminApi('permissions')
@Controller('admin/api/permissions/:tree')
export class PermissionsController {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly nodes: Nodes,
    private readonly grants: Grants,
  ) {}

  @Get()
  @NeedsInTree('security')
  @Answers(
    200,
    'List the nodes that have entries',
    listSchema('permissions', nodePermissionsAnswer.omit({ inherited: true })),
  )
  async list(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'permissions', Row>> {
    const entries = [...(await this.directory.policy()).entriesIn(tree)];
    const all = entries.map(([nodeId, permissions]) => ({ tree, nodeId, permissions }));
    const rows = await this.nodes.permitted(actor, all, 'security');
    return toList('permissions', pageOf(rows, asked), rows.length, asked);
  }

  @Get(':nodeId')
  @NeedsInTree('security')
  @Answers(200, "Read a node's entries, and those that it inherits", nodePermissionsAnswer)
  async find(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Param('nodeId') ref: string,
  ): Promise<NodePermissionsAnswer> {
    const place = await this.nodes.locate(tree, ref);
    this.nodes.require(actor, place, 'security');
    return answerOf(await this.directory.policy(), place);
  }

  @Put(':nodeId')
  @NeedsInTree('security')
  @Answers(200, "Replace a node's entries", nodePermissionsAnswer)
  async replace(
    @Calling() call: Call,
    @Param('tree') tree: string,
    @Param('nodeId') ref: string,
    @Body({ schema: nodePermissionsInput }) input: NodePermissionsInput,
  ): Promise<NodePermissionsAnswer> {
    return this.set(call, await this.nodes.locate(tree, ref), input.permissions);
  }

  @Delete(':nodeId')
  @NeedsInTree('security')
  @Answers(204, "Remove a node's entries, so that it inherits")
  async remove(
    @Calling() call: Call,
    @Param('tree') tree: string,
    @Param('nodeId') ref: string,
  ): Promise<void> {
    await this.set(call, await this.nodes.locate(tree, ref), {});
  }

  @Get(':nodeId/explanation')
  @NeedsStaff()
  @Answers(200, 'Say why a user has or lacks each permission on a node', explanation)
  async explain(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Param('nodeId') ref: string,
    @Query({ schema: explainQuery }) query: ExplainQuery,
  ): Promise<Explanation> {
    actor.in(tree).requireSomewhere('view');
    const place = await this.nodes.locate(tree, ref);
    const self = actor.ref?.userId ?? '';
    const asked = query.user ?? self;
    if ((await findUser(this.store, asked))?._id !== self)
      this.nodes.require(actor, place, 'security');
    const [policy, user] = [await this.directory.policy(), await requireUser(this.store, asked)];
    return explain(policy, user, place, localeIn(place, query.locale), query.permission);
  }

  private set(call: Call, place: Place, input: Entries): Promise<NodePermissionsAnswer> {
    const { actor } = call;
    const { tree, nodeId, settings } = place;
    this.nodes.require(actor, place, 'security');
    return this.directory.change(call, async (change) => {
      const { before } = change;
      const entries = entriesOf(before, input);
      const record = { tree, rootId: settings.rootId, nodeId, entries };
      await change.set('node', nodeId, Object.keys(entries).length > 0 ? record : null);
      if (!actor.isAdministrator) await this.requireHeld(actor, before, change.policy, place);
      const details = { permissions: entries };
      change.deed = { resource: 'permissions', action: 'set', resourceId: nodeId, tree, details };
      return answerOf(change.policy, place);
    });
  }

  /** A user gains by a role's entry if another of their roles denied, or the other way round. */
  private async requireHeld(
    actor: Principal,
    before: Policy,
    after: Policy,
    { tree, nodeId, settings }: Place,
  ): Promise<void> {
    const [had = {}, has = {}] = [before, after].map((at) => at.entriesIn(tree).get(nodeId));
    const all = [...after.roles.values()].filter(({ administrator }) => !administrator);
    const mayDeny = new Set(
      [...before.entriesIn(tree).values()].flatMap((each) => Object.keys(each)),
    );
    for (const role of Object.keys({ ...had, ...has }).filter((id) => had[id] !== has[id])) {
      for (const other of role in has ? [role, ...mayDeny] : all.map(({ id }) => id)) {
        const [was, is] = [RoleSet.of(before, role, other), RoleSet.of(after, role, other)];
        await this.grants.requireHeldIn(actor, tree, settings.locales, is, was);
      }
    }
  }
}

function entriesOf(policy: Policy, input: Entries): Entries {
  const entries: Entries = {};
  for (const [ref, mask] of Object.entries(input)) {
    const path = `permissions.${ref}`;
    const { id, system, administrator } = given(policy.roles, path, ref);
    if (administrator) throw InvalidInput.at(path, 'An administrator may always do everything');
    if (system !== ADMIN_SYSTEM) throw InvalidInput.at(path, 'Members are let in by realms');
    if (id in entries) throw InvalidInput.at(path, 'Is named twice');
    entries[id] = mask;
  }
  return entries;
}

function answerOf(policy: Policy, { tree, nodeId, lineage }: Place): NodePermissionsAnswer {
  const onNodes = policy.entriesIn(tree);
  const inherited = lineage.slice(1).flatMap((id) => {
    const permissions = onNodes.get(id);
    return permissions ? [{ nodeId: id, permissions }] : [];
  });
  return { tree, nodeId, permissions: onNodes.get(nodeId) ?? {}, inherited };
}
