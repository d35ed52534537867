import { randomBytes } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { Config, Notices, isDuplicateKey } from '#platform';
import { Passwords, hashPassword } from '../login/passwords.js';
import { SecurityStore } from '../store.js';
import { Tokens } from '../tokens/tokens.js';

const username = 'admin';

@Injectable()
export class FirstUser implements OnModuleInit {
  constructor(
    private readonly store: SecurityStore,
    private readonly passwords: Passwords,
    private readonly tokens: Tokens,
    private readonly config: Config,
    private readonly notices: Notices,
  ) {}

  async onModuleInit(): Promise<void> {
    const { COPPICE_ADMIN_PASSWORD: chosen, COPPICE_OPERATOR_TOKEN: operatorToken } =
      this.config.env;
    const password = chosen ?? randomBytes(12).toString('base64url');
    const created = await this.create(password);
    const { _id: userId } = await this.store.users.findOne({ username }).lean().orFail();

    if (chosen !== undefined) {
      if (!created) await this.reset(userId, chosen);
      this.notices.add(`Admin login: ${username}, with the password in COPPICE_ADMIN_PASSWORD`);
    } else if (created) {
      this.notices.add(`Admin login: ${username} / ${password}  (shown only this once)`);
    } else {
      this.notices.add(`Admin login: ${username}. Lost the password? Set COPPICE_ADMIN_PASSWORD.`);
    }

    await this.tokens.revoke({ kind: 'operator' });
    if (operatorToken === undefined) return;
    const details = { kind: 'operator', name: '', userId, username, expiresAt: null } as const;
    await this.tokens.issue(details, operatorToken);
  }

  private async create(password: string): Promise<boolean> {
    if (await this.store.users.exists({ username })) return false;
    try {
      await this.store.users.create({
        _id: uuid(),
        username,
        passwordHash: await hashPassword(password),
      });
      return true;
    } catch (error) {
      // Another replica was first.
      if (isDuplicateKey(error)) return false;
      throw error;
    }
  }

  private async reset(userId: string, password: string): Promise<void> {
    if (await this.passwords.userWith(username, password)) return;
    await this.tokens.revoke({ userId, kind: 'session' });
    await this.store.users.updateOne(
      { _id: userId },
      { passwordHash: await hashPassword(password) },
    );
  }
}
