export { AccessModule } from './access.module.js';
export { Attempts } from './http/attempts.js';
export {
  Actor,
  MEMBER_COOKIE,
  REALMS_COOKIE,
  SESSION_COOKIE,
  actorIfAny,
  actorOf,
  bearerIn,
} from './http/guard.js';
export {
  AdminApi,
  Needs,
  NeedsAdministrator,
  NeedsInTree,
  NeedsLogin,
  NeedsStaff,
} from './http/rules.js';
export { AccessModel, ModelMissing } from './model/access-model.js';
export { ModelWriter } from './model/model-writer.js';
export { ARGON2_COSTS, hashRealmPassword } from './model/realm-password.js';
export * from './model/records.js';
export { Policy } from './rights/policy.js';
export { Principal } from './rights/principal.js';
export { type Holder, RoleSet, treeMask } from './rights/role-set.js';
export { TreeRights } from './rights/tree-rights.js';
export { type Position, widens } from './rights/widening.js';
