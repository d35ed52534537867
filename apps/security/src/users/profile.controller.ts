import { Body, Controller, Get, Put } from '@nestjs/common';
import { Actor, AdminApi, NeedsLogin, type Principal } from '#access';
import {
  AREAS,
  EVERY_TREE,
  InvalidInput,
  type ProfileAnswer,
  type ProfileInput,
  profileAnswer,
  profileInput,
  treeContext,
} from '#contracts';
import { Answers } from '#platform';
import { Project } from '#project';
import { type Call, Calling } from '../directory/call.js';
import { OwnAccount } from '../login/own-account.js';
import { hashPassword } from '../login/passwords.js';
import { Nodes } from '../nodes/nodes.js';
import type { User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { answerOf, blankUser, putLoggedOut, requireUser } from './user-docs.js';

@AdminApi('profile')
@Controller('admin/api/me')
export class ProfileController {
  constructor(
    private readonly store: SecurityStore,
    private readonly account: OwnAccount,
    private readonly nodes: Nodes,
    private readonly project: Project,
  ) {}

  @Get()
  @NeedsLogin()
  @Answers(200, 'Read who you are and what you may do', profileAnswer)
  async read(@Actor() actor: Principal): Promise<ProfileAnswer> {
    return this.profileOf(actor, await requireUser(this.store, actor.ref?.userId ?? ''));
  }

  /** Not the mail address: single sign-on finds users by it, so it is for user managers to set. */
  @Put()
  @NeedsLogin()
  @Answers(
    200,
    'Change your name or password; a new password ends your other sessions',
    profileAnswer,
  )
  async update(
    @Calling() call: Call,
    @Body({ schema: profileInput }) { name, password, currentPassword }: ProfileInput,
  ): Promise<ProfileAnswer> {
    let user = await this.account.of(call);
    if (password !== undefined) {
      if (currentPassword === undefined)
        throw InvalidInput.at('currentPassword', 'Is needed for a new password');
      user = await this.account.proved(call, currentPassword, 'currentPassword');
    }
    const passwordHash = password === undefined ? undefined : await hashPassword(password);
    const action = passwordHash ? 'change-password' : 'update';
    const saved = await this.account.change(call, user, action, (change, stored) => {
      const renamed = { ...stored, name: name ?? stored.name };
      return passwordHash
        ? putLoggedOut(change, { ...renamed, passwordHash }, call.actor.request?.token.id)
        : change.putUser(renamed);
    });
    return this.profileOf(call.actor, saved);
  }

  private async profileOf(actor: Principal, user: User): Promise<ProfileAnswer> {
    const areas = Object.keys({ ...AREAS, ...this.project.extensions.security.contexts });
    const masks = [
      ...areas.map((context) => [context, actor.maskIn(context)] as const),
      ...[EVERY_TREE, ...(await this.nodes.trees()).keys()].map(
        (tree) => [treeContext(tree), actor.in(tree).maskAt([], undefined)] as const,
      ),
    ];
    const permissions = Object.fromEntries(masks.filter(([, mask]) => mask !== 0));
    // Whoever runs a program with a role's token need not know its owner.
    const role = actor.ref?.role;
    const shown = role ? { ...blankUser(''), _id: '', roles: [{ role, locales: null }] } : user;
    return { ...answerOf(shown), administrator: actor.isAdministrator, permissions };
  }
}
