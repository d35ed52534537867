import { Injectable } from '@nestjs/common';
import { AccessModel, type Principal, hashRealmPassword } from '#access';
import { Forbidden, REALM_REQUESTED, type Realm, SECURITY_TOPIC, Unavailable } from '#contracts';
import { EventLog, newEnvelope, toMessage } from '#messaging';
import { Lifetime, pause } from '#platform';
import type { Destination } from './bundle-plan.js';
import { type Bundle, derivedId } from './bundle.js';
import type { Home } from './homes.js';

type Request = Omit<Realm, 'passwordHash'> & { password: string | undefined };

const PATIENCE_MS = 30_000;

/** Has the security service protect nodes before they exist, so that none is public for a moment. */
@Injectable()
export class RealmRequests {
  constructor(
    private readonly access: AccessModel,
    private readonly log: EventLog,
    private readonly lifetime: Lifetime,
  ) {}

  /** A node that has a realm here keeps it. Without a password, a new one lets nobody in. */
  async needed(
    bundle: Bundle,
    homes: Map<string, Home>,
    { trial, leftOut }: Destination,
  ): Promise<Request[]> {
    const requests: Request[] = [];
    for (const [
      n,
      { nodeId: given, name, behaviour, inherit, password },
    ] of bundle.realms.entries()) {
      const home = homes.get(given);
      if (!home) continue;
      const { tree, id: nodeId } = home;
      const edit = await trial.editOf(tree);
      const { rootId, rights, principal } = edit;
      const id = derivedId(['realm', nodeId, String(n)]);
      const others = bundle.realms.map((_, other) => derivedId(['realm', nodeId, String(other)]));
      const present = (await this.access.requirePolicy()).realmsIn(tree).get(nodeId) ?? [];
      if (
        present.some(
          (realm) => realm.id === id || (!others.includes(realm.id) && realm.behaviour !== 'none'),
        )
      )
        continue;
      if (home.exists && (await this.isCovered(edit, nodeId))) continue;
      if (!edit.tree.settings.locales.every((locale) => rights.everywhere('security', locale)))
        throw Forbidden.lacking(
          'security',
          `throughout "${tree}", which ${principal.name} needs to import protected content`,
        );
      if (password === undefined)
        leftOut.add(
          'admissions to realms',
          'they differ between platforms, so nobody may enter until you say who',
          id,
        );
      const type = password === undefined ? 'bearer_user' : 'plain_password';
      requests.push({
        id,
        name,
        tree,
        rootId,
        nodeId,
        type,
        behaviour,
        inherit,
        role: null,
        users: [],
        password,
      });
    }
    return requests;
  }

  /** Resolves once all are enforced. */
  async request(requests: Request[], actor: Principal): Promise<void> {
    for (const { password, ...request } of requests) {
      const { keys } = await this.access.requirePolicy();
      if (!keys) throw new Unavailable('The policy lacks its keys.');
      const passwordHash =
        password === undefined ? null : await hashRealmPassword(password, keys.realmSalt);
      const data = { realm: { ...request, passwordHash }, actor: actor.name };
      const event = { ...newEnvelope('content', request.id), type: REALM_REQUESTED, data } as const;
      await this.log.publish(SECURITY_TOPIC.name, [toMessage(SECURITY_TOPIC, event)]);
    }
    const deadline = Date.now() + PATIENCE_MS;
    while (requests.length > 0) {
      const { realmsById } = await this.access.requirePolicy();
      if (requests.every(({ id }) => realmsById.has(id))) return;
      if (Date.now() > deadline) throw new Unavailable('The security service does not answer.');
      this.lifetime.signal.throwIfAborted();
      await pause(50);
    }
  }

  /** A branch's export names the realms above it as its own, and here they may be above it too. */
  private async isCovered(edit: Destination['tree'], nodeId: string): Promise<boolean> {
    const { ancestors = [] } = (await edit.find(nodeId)) ?? {};
    const realms = (await this.access.requirePolicy()).realmsIn(edit.tree._id);
    return ancestors.some(({ _id }) =>
      realms.get(_id)?.some(({ inherit, behaviour }) => inherit && behaviour === 'deny'),
    );
  }
}
