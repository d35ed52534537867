export { buildForest, type BuildOptions, type Id } from './build/build-forest.js';
export { fromPairs, type Pair } from './build/from-pairs.js';
export { describeProblem, HierarchyError, type HierarchyProblem } from './build/hierarchy-error.js';
export { ancestors } from './iterate/ancestors.js';
export { breadthFirst } from './iterate/breadth-first.js';
export { depthFirst, type Step } from './iterate/depth-first.js';
export { countDescendants } from './recurse/count-descendants.js';
export { toNestedList, type NestedItem } from './recurse/nested-list.js';
export { recurse, type FinishingRecursor, type Recursor } from './recurse/recurse.js';
export {
  toOptionGroups,
  toOptions,
  type OptionGroup,
  type SelectOption,
  type SelectOptions,
} from './recurse/select-options.js';
export { escapeControls, escapeHtml, quote } from './render/escape.js';
export { htmlChunks, toHtml, type HtmlOptions } from './render/html.js';
export { jsonChunks, toJson, type JsonOptions } from './render/json.js';
export { textChunks, toText, type TextOptions } from './render/text.js';
export type { Branching, DepthLimit, TreeNode } from './tree-node.js';
export { batched, type BatchOptions } from './walk/batched.js';
export {
  serializeWalker,
  WALKER_GROUPS,
  type SerializedWalker,
  type SerializeOptions,
  type WalkerGroup,
} from './walk/serialize.js';
export { walk, type ChildrenOf, type Definition, type WalkOptions } from './walk/walk.js';
export { Walker } from './walk/walker.js';
