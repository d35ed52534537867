import { Injectable } from '@nestjs/common';
import { AccessModel, type Policy, type Principal, hashRealmPassword } from '#access';
import { Forbidden, REALM_REQUESTED, type Realm, SECURITY_TOPIC, Unavailable } from '#contracts';
import { EventLog, newEnvelope, toMessage } from '#messaging';
import { Lifetime, pause } from '#platform';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import type { Destination } from './bundle-plan.js';
import { type Bundle, derivedId } from './bundle.js';
import type { Home } from './homes.js';

const PATIENCE_MS = 30_000;

/** Has the security service protect nodes before they exist, so that none is public for a moment. */
@Injectable()
export class RealmRequests {
  constructor(
    private readonly access: AccessModel,
    private readonly log: EventLog,
    private readonly lifetime: Lifetime,
  ) {}

  /** A node that editors have protected here keeps their realm. Without a password, a new one admits nobody. */
  async needed(
    bundle: Bundle,
    homes: Map<string, Home>,
    { trial, leftOut }: Destination,
  ): Promise<Realm[]> {
    const policy = await this.access.requirePolicy();
    if (!policy.keys) throw new Unavailable('The policy lacks its keys.');
    const requests = new Map<string, Realm>();
    for (const { nodeId: given, name, behaviour, inherit, password } of bundle.realms) {
      const home = homes.get(given);
      if (!home) continue;
      const { tree, id: nodeId } = home;
      const edit = await trial.editOf(tree);
      const id = derivedId(['realm', nodeId, behaviour, String(inherit)]);
      const passwordHash =
        password === undefined ? null : await hashRealmPassword(password, policy.keys.realmSalt);
      const earlier = policy.realmsById.get(id);
      const isSettled = earlier
        ? passwordHash === null || passwordHash === earlier.passwordHash
        : home.exists && (await isCovered(edit, nodeId, { behaviour, inherit }, policy));
      if (isSettled) continue;

      if (!edit.tree.settings.locales.every((locale) => edit.rights.everywhere('security', locale)))
        throw Forbidden.lacking(
          'security',
          `throughout "${tree}", which it takes to import protected content`,
        );
      if (passwordHash === null)
        leftOut.add(
          'admissions to realms',
          'they differ between platforms, so nobody may enter until you say who',
          id,
        );
      const type = passwordHash === null ? 'bearer_user' : 'plain_password';
      const place = { tree, rootId: edit.rootId, nodeId };
      requests.set(id, {
        id,
        name,
        ...place,
        type,
        behaviour,
        inherit,
        role: null,
        users: [],
        passwordHash,
      });
    }
    return [...requests.values()];
  }

  /** Resolves once all are enforced. */
  async request(realms: Realm[], { name: actor }: Principal): Promise<void> {
    for (const realm of realms) {
      const event = {
        ...newEnvelope('content', realm.id),
        type: REALM_REQUESTED,
        data: { realm, actor },
      } as const;
      await this.log.publish(SECURITY_TOPIC.name, [toMessage(SECURITY_TOPIC, event)]);
    }
    const deadline = Date.now() + PATIENCE_MS;
    while (realms.length > 0) {
      const { realmsById } = await this.access.requirePolicy();
      if (realms.every(({ id, passwordHash }) => realmsById.get(id)?.passwordHash === passwordHash))
        return;
      if (Date.now() > deadline) throw new Unavailable('The security service does not answer.');
      this.lifetime.signal.throwIfAborted();
      await pause(50);
    }
  }
}

/** Whether a realm of the node, or one above it, shuts out at least as much. */
async function isCovered(
  tree: TreeSnapshot,
  nodeId: string,
  wanted: Pick<Realm, 'behaviour' | 'inherit'>,
  policy: Policy,
): Promise<boolean> {
  const { ancestors = [] } = (await tree.find(nodeId)) ?? {};
  const realms = policy.realmsIn(tree.tree._id);
  return [nodeId, ...ancestors.map(({ _id }) => _id)]
    .flatMap((id) => realms.get(id) ?? [])
    .filter(({ behaviour }) => behaviour === 'deny' || behaviour === wanted.behaviour)
    .some((realm) => realm.inherit || (realm.nodeId === nodeId && !wanted.inherit));
}
