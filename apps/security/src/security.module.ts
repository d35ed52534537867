import { Module } from '@nestjs/common';
import { AccessModule } from '#access';
import { Mongo, MongoModule } from '#platform';
import { LoginController } from './login/login.controller.js';
import { Passwords } from './login/passwords.js';
import { SecurityStore } from './store.js';
import { TokensController } from './tokens/tokens.controller.js';
import { Tokens } from './tokens/tokens.js';
import { FirstUser } from './users/first-user.js';

@Module({
  imports: [MongoModule, AccessModule],
  controllers: [LoginController, TokensController],
  providers: [
    {
      provide: SecurityStore,
      useFactory: (mongo: Mongo) => SecurityStore.open(mongo),
      inject: [Mongo],
    },
    FirstUser,
    Passwords,
    Tokens,
  ],
})
export class SecurityModule {}
