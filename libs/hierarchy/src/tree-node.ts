/** All that iterators, recursors and renderers ask of a node. It must not contain itself. */
export interface Branching<T> {
  readonly children: readonly T[];
}

export interface TreeNode<Row> {
  id: string;
  row: Row;
  parent: TreeNode<Row> | null;
  children: TreeNode<Row>[];
}

export interface DepthLimit {
  /** The deepest level to visit. A top row has depth 1. */
  maxDepth?: number;
}
