import type { Realm } from './admin/protection.js';

/** The realms of a node, from those of its parent and its own. A block is part of its page. */
export function realmsCovering(
  ofParent: readonly Realm[],
  own: readonly Realm[] | undefined,
  isBlock: boolean,
): readonly Realm[] {
  const inherited =
    isBlock || ofParent.length === 0 ? ofParent : ofParent.filter(({ inherit }) => inherit);
  return own ? [...inherited, ...own] : inherited;
}

export function authenticationScheme({ type }: Realm): string {
  return type === 'plain_password' ? 'PasswordQuery' : 'Bearer';
}
