export { AccessModel, type Grant, hashToken } from './access-model.js';
export { AccessModule } from './access.module.js';
export { Actor, AdminApi, SESSION_COOKIE, actorOf } from './guard.js';
