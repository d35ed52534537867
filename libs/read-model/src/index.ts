export { Catalog, type CatalogSnapshot } from './catalog.js';
export { type CatalogPart, CatalogRound } from './catalog-round.js';
export { Clearance, type Previews } from './clearance.js';
export { ADVANCED_CHANNEL, CATALOG_KEY, FORMER_KEYS, treeKeys } from './keys.js';
export { BUILT_IN, type Fact, MAX_FACT_LENGTH } from './lists/facts.js';
export { type Listed, listNodes } from './lists/list-nodes.js';
export type { Bound, Clause, Listing } from './lists/listing.js';
export { runAfter } from './lists/run-after.js';
export { NestedStore } from './nested-store.js';
export {
  type Dispatch,
  type Room,
  SLICE,
  SMALL,
  TreeReader,
  TreeUnavailable,
} from './read/tree-reader.js';
export { LiveNode } from './read/live-node.js';
export { Structure } from './read/structure.js';
export { TreeView, type Unsaved } from './read/tree-view.js';
export {
  ERROR_PAGE_KEY,
  MENU_QUERY,
  menuEntryOf,
  menuJson,
  menusJson,
  walkerName,
} from './render/menus.js';
export { etagOf, nestedJson } from './render/nested.js';
export { branchOf, pascalCase, summaryOf } from './render/nodes.js';
export { protectionTags } from './tags/changed-tags.js';
export { ReadTags, TAG_BYTES } from './tags/read-tags.js';
export { tagOf, tagsOfWholeTree, widenedToTrees } from './tags/tags.js';
export { type TreeState, parseState } from './tree-state.js';
export { type CountedVisit, VisitCounts } from './visit-counts.js';
export { LiveTree } from './write/live-tree.js';
export { type Promotion, TreeBuild } from './write/tree-build.js';
export { materialize } from './render/materialize.js';
export { compareTree } from './verify/compare-tree.js';
export type { Query } from './read/read-script.js';
export { Traffic } from './traffic.js';
