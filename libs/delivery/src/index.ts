export { assign, testsAt } from './audiences/assignment.js';
export { GROUP_HEADER, VARIANTS_HEADER } from './audiences/audience.js';
export { DeliveryModule } from './delivery.module.js';
export { Items } from './items/items.js';
export { hidesBlocks, shownFieldsOf } from './items/shown-fields.js';
export {
  type MediaFile,
  type Rendition,
  fileOf,
  renditionOf,
  renditionUrl,
} from './items/media.js';
export { referenceTo } from './items/reference.js';
export { objectIn } from './items/values.js';
export { HookFailed } from './project/hooks.js';
export { BLOCK_DEPTH, walkBlocks } from './project/walk-blocks.js';
export { type Content, HTML_TYPE, JSON_TYPE, json } from './serving/answer.js';
export { NO_STORE, cachingHeaders } from './serving/caching.js';
export { confirmRead } from './serving/confirm-read.js';
export { Delivery, type Render } from './serving/delivery.js';
export { findNode, rootOf } from './serving/find-node.js';
export { Freshness } from './serving/freshness.js';
export { MemoryCache } from './serving/memory-cache.js';
export { siteOf, treeNamed } from './serving/pick-tree.js';
export { Revisions } from './serving/revisions.js';
export { trimmed, wants } from './serving/trim.js';
export { absoluteUrl, urlInLocale, withSite } from './serving/urls.js';
export { Visit } from './serving/visit.js';
export { RealmRefusal, realmsOf } from './visitors/realms.js';
export { Visitor } from './visitors/visitor.js';
export { Visitors } from './visitors/visitors.js';
