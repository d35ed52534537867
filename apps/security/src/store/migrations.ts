import { generateKeyPairSync, randomBytes } from 'node:crypto';
import type { Connection } from 'mongoose';
import { ADMIN_SYSTEM } from '#contracts';
import { Outbox } from '#messaging';
import { type Migration, collectionOf } from '#platform';
import {
  ADMINISTRATOR_ROLE,
  type Counter,
  type PolicyDoc,
  type Secrets,
  type User,
} from './documents.js';

export const migrations: Migration[] = [
  async (database) => {
    await database.collection('users').createIndex({ username: 1 }, { unique: true });
    await database
      .collection('tokens')
      .createIndexes([{ key: { expiresAt: 1 } }, { key: { userId: 1 } }]);
    await collectionOf<Counter>(database, 'counters').updateOne(
      { _id: 'access' },
      { $setOnInsert: { revision: 0 } },
      { upsert: true },
    );
  },
  // Roles. The one user so far could do everything, and so becomes an administrator.
  async (database) => {
    const users = collectionOf<User>(database, 'users');
    await users.updateMany({ login: { $exists: false } }, [
      {
        $set: {
          login: { $toLower: '$username' },
          name: '',
          locked: false,
          enabled: true,
          roles: [{ role: ADMINISTRATOR_ROLE, locales: null }],
          groups: [],
          createdAt: '$$NOW',
          credentials: 0,
        },
      },
    ]);
    await database
      .collection('tokens')
      .updateMany({ role: { $exists: false } }, { $set: { role: null }, $unset: { username: 1 } });
    await createPolicy(database);

    await users.createIndexes([
      { key: { login: 1 }, unique: true },
      { key: { email: 1 }, unique: true, sparse: true },
      { key: { 'roles.role': 1 } },
      { key: { groups: 1 } },
    ]);
    const expiring = { key: { expiresAt: 1 }, expireAfterSeconds: 0 };
    await database.collection('links').createIndex({ expiresAt: 1 });
    await database.collection('tickets').createIndexes([expiring, { key: { userId: 1 } }]);
    await database
      .collection('audit')
      .createIndexes([
        expiring,
        { key: { time: -1, _id: -1 } },
        { key: { actor: 1, time: -1, _id: -1 } },
        { key: { resourceId: 1, time: -1, _id: -1 } },
      ]);
    await Outbox.create(database);
    await collectionOf<Counter>(database, 'counters').updateOne(
      { _id: 'access' },
      { $max: { policy: 0 } },
    );
  },
];

async function createPolicy(database: Connection): Promise<void> {
  const fresh = {
    realmSalt: randomBytes(16).toString('base64'),
    linkKey: generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' }),
  };
  const { realmSalt, linkKey } =
    (await collectionOf<Secrets>(database, 'secrets').findOneAndUpdate(
      { _id: 'secrets' },
      { $setOnInsert: fresh },
      { upsert: true },
    )) ?? fresh;
  const { kty = '', crv = '', x = '' } = linkKey;
  const records: Record<string, PolicyDoc['record']> = {
    'keys:keys': { realmSalt, linkKey: { kty, crv, x } },
    [`role:${ADMINISTRATOR_ROLE}`]: {
      id: ADMINISTRATOR_ROLE,
      name: 'Administrator',
      system: ADMIN_SYSTEM,
      administrator: true,
      permissions: {},
    },
  };
  const policy = collectionOf<PolicyDoc>(database, 'policy');
  for (const [_id, record] of Object.entries(records))
    await policy.updateOne({ _id }, { $setOnInsert: { record } }, { upsert: true });
}
