import { Forbidden, Problem, email as emailSchema } from '#contracts';
import type { SignOnProvider } from '#project';
import type { Change } from '../directory/change.js';
import { isActive } from '../directory/records.js';
import type { User } from '../store/documents.js';
import { blankUser } from '../users/user-docs.js';
import { requireUnique } from '../users/users.js';
import type { Identity } from './providers.js';

/** The user whom a provider vouches for. A new one gets the provider's default role. */
export async function matchUser(
  change: Change,
  { issuer, domains, defaultRole }: SignOnProvider,
  identity: Identity,
): Promise<User> {
  const email = emailSchema.safeParse(identity.email).data;
  if (!email || !identity.isVerified)
    throw new Forbidden('The provider has not verified your mail address.');
  if (!domains.some((domain) => email.endsWith(`@${domain}`)))
    throw new Forbidden(`The provider is not trusted for the domain of ${email}.`);

  const signOn = { issuer, subject: identity.subject };
  const [known] = await change.findUsers({ email });
  if (known) {
    if (!isActive(known)) throw new Forbidden('The account is locked or not enabled.');
    if (known.signOn?.issuer !== issuer) return change.putUser({ ...known, signOn });
    if (known.signOn.subject === signOn.subject) return known;
    throw new Forbidden(`The account of ${email} belongs to another user of the provider.`);
  }

  if (defaultRole === undefined) throw new Forbidden(`There is no account for ${email}.`);
  const role = [...change.before.roles.values()].find(({ name }) => name === defaultRole);
  if (!role)
    throw new Problem(409, 'no-default-role', `The default role "${defaultRole}" does not exist.`);
  const name = identity.name
    .replace(/\p{Cc}/gu, ' ')
    .slice(0, 200)
    .toWellFormed();
  const roles = [{ role: role.id, locales: null }];
  const user = { ...blankUser(email), email, name, roles, signOn };
  await requireUnique(change, user);
  const details = { username: email, roles, issuer };
  change.deed = { actor: email, resource: 'user', action: 'create', resourceId: user._id, details };
  return change.putUser(user);
}
