import { Module } from '@nestjs/common';
import { BackupPart, backupController } from '#backup';
import { AuditModule } from '#audit';
import { EventLog, MessagingModule } from '#messaging';
import { Mailer, Mongo, MongoModule, RedisModule } from '#platform';
import { AuditController } from './audit/audit.controller.js';
import { EventsConsumer } from './audit/events.consumer.js';
import { Directory } from './directory/directory.js';
import { RedisCopy } from './directory/redis-copy.js';
import { VerifyController } from './directory/verify.controller.js';
import { Grants } from './grants/grants.js';
import { GroupsController } from './groups/groups.controller.js';
import { Groups } from './groups/groups.js';
import { LinksController } from './links/links.controller.js';
import { LoginController } from './login/login.controller.js';
import { OwnAccount } from './login/own-account.js';
import { PasswordLogin } from './login/password-login.js';
import { Sessions } from './login/sessions.js';
import { SiteLoginController } from './login/site-login.controller.js';
import { Throttle } from './login/throttle.js';
import { Tickets } from './login/tickets.js';
import { PublicUrl } from './mail/public-url.js';
import { Nodes } from './nodes/nodes.js';
import { RemovedNodes } from './nodes/removed-nodes.js';
import { PermissionsController } from './permissions/permissions.controller.js';
import { RealmsController } from './realms/realms.controller.js';
import { Realms } from './realms/realms.js';
import { ResetController } from './reset/reset.controller.js';
import { RolesController } from './roles/roles.controller.js';
import { Roles } from './roles/roles.js';
import { Challenges } from './second-factor/challenges.js';
import { SecondFactorController } from './second-factor/second-factor.controller.js';
import { Providers } from './sign-on/providers.js';
import { SignOnController } from './sign-on/sign-on.controller.js';
import { SecurityStore } from './store/security-store.js';
import { TokensController } from './tokens/tokens.controller.js';
import { FirstUser } from './users/first-user.js';
import { ProfileController } from './users/profile.controller.js';
import { UsersController } from './users/users.controller.js';
import { Users } from './users/users.js';
import { SecurityPart } from './backup/security-part.js';
import { RealmRequestsConsumer } from './realms/requests.consumer.js';

@Module({
  imports: [MongoModule, RedisModule, MessagingModule, AuditModule],
  controllers: [
    backupController('security'),
    VerifyController,
    RealmRequestsConsumer,
    LoginController,
    SiteLoginController,
    SignOnController,
    ResetController,
    ProfileController,
    SecondFactorController,
    UsersController,
    GroupsController,
    RolesController,
    TokensController,
    PermissionsController,
    RealmsController,
    LinksController,
    AuditController,
    EventsConsumer,
  ],
  providers: [
    {
      provide: SecurityStore,
      useFactory: (mongo: Mongo, log: EventLog) => SecurityStore.open(mongo, log),
      inject: [Mongo, EventLog],
    },
    Challenges,
    Directory,
    FirstUser,
    Grants,
    Groups,
    Mailer,
    PasswordLogin,
    Nodes,
    OwnAccount,
    Providers,
    PublicUrl,
    Realms,
    RedisCopy,
    RemovedNodes,
    Roles,
    Sessions,
    Throttle,
    Tickets,
    Users,
    { provide: BackupPart, useClass: SecurityPart },
  ],
})
export class SecurityModule {}
