import { Problem, type Realm, type WebResponse, authenticationScheme } from '#contracts';
import type { LiveNode } from '#read-model';

export const PRIVATE = 'private, no-store';

export class RealmRefusal extends Problem {
  readonly realm: Pick<Realm, 'name' | 'type'>;

  constructor(realm: Realm) {
    const needed = realm.type === 'plain_password' ? 'its password' : 'the token of a member';
    super(401, 'protected', `This is protected by "${realm.name}". Send ${needed}.`);
    this.realm = { name: realm.name, type: realm.type };
    // A header holds printable ASCII, and a quote would end the name.
    const name = realm.name.replace(/[^ -~]+|["\\%]/g, encodeURIComponent);
    this.headers['www-authenticate'] = `${authenticationScheme(realm)} realm="${name}"`;
    this.headers['cache-control'] = PRIVATE;
  }
}

export function realmsOf(...nodes: LiveNode[]): WebResponse['realms'] {
  const realms = new Set(nodes.flatMap(({ sight }) => sight.realms));
  return [...realms].map((realm) => ({
    '@id': `/api/realms/${realm.id}`,
    '@type': 'Realm',
    name: realm.name,
    type: realm.type,
    behaviour: realm.behaviour,
    authenticationScheme: authenticationScheme(realm),
    granted: nodes.some(({ view }) => view.clearance.opened.has(realm.id)),
  }));
}
